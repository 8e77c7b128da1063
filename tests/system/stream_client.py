"""Runs inside the simulator: drives a core with cocotbext-axi's source and sink.

given.npy holds the beats to send, and received.npy gets those that come back.
"""

import itertools
import random

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource


async def reset(core, clocks=1):
    core.rst.value = 1
    for _ in range(clocks):
        await RisingEdge(core.clk)
        assert core.m_axis_tvalid.value == 0
    core.rst.value = 0


def pauses(seed):
    """Spells of no pauses, of short ones and of long ones."""
    draw = random.Random(seed)
    while True:
        share = draw.choice([0, 0.2, 0.5, 0.9])
        yield from (draw.random() < share for _ in range(draw.randrange(1, 60)))


@cocotb.test(timeout_time=24_000, timeout_unit="step")
async def stream(core):
    blocks = [block.tobytes() for block in np.load("given.npy")]
    cocotb.start_soon(Clock(core.clk, 2, "step").start(start_high=False))
    source = AxiStreamSource(AxiStreamBus.from_prefix(core, "s_axis"), core.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(core, "m_axis"), core.clk, core.rst)
    source.log.setLevel("WARNING")
    sink.log.setLevel("WARNING")
    await reset(core)
    await reset(core)

    # A reset while the pipeline is full and stalled, and a block is half in.
    await source.send(b"".join(blocks[:8]))
    await RisingEdge(core.m_axis_tvalid)
    await ClockCycles(core.clk, 2)
    sink.pause = True
    await ClockCycles(core.clk, 9)
    source.assert_reset()
    source.clear()
    await reset(core)
    sink.pause = False

    # The source starts before the core's reset ends. With no pause, the blocks leave eight clocks
    # apart.
    for block in blocks[:8]:
        await source.send(block)
    await reset(core, 4)
    frames = [await sink.recv() for _ in range(8)]
    assert {b.sim_time_end - a.sim_time_end for a, b in itertools.pairwise(frames)} == {16}

    # The last block comes out, though the one after it never ends.
    source.set_pause_generator(pauses(1))
    sink.set_pause_generator(pauses(2))
    await source.send(b"".join(blocks[8:]) + blocks[0][: 3 * len(blocks[0]) // 8])
    frames += [await sink.recv() for _ in blocks[8:]]
    await ClockCycles(core.clk, 200)
    assert sink.empty() and sink.idle()
    np.save("received.npy", np.array([list(frame.tdata) for frame in frames], np.uint8))
