"""The streaming core, against the exported C, through its own bench and through cocotbext-axi."""

import re
from pathlib import Path

import numpy as np
import pytest
from block_tools import (
    awkward_indices,
    awkward_samples,
    choice,
    export_block,
    exported_coder,
    psnr_as_jpeg,
)
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from conftest import RKLT, attempt, refusal, run
from emulation import blocks_of
from skimage import data

FAULTS = {
    "the pipeline never waits": (r"advance <= rst \|\| .*;", "advance <= 1'b1;"),
    "a pause of the input is missed": (r"= \{8\{x_valid\}\} \| ", "= 8'hff | "),
    "a reset leaves a count behind": (r"if \(rst\) beat <= 3'd0;", "if (beat === 3'bx) beat <= 0;"),
    "beats are taken in a reset": (r"s_axis_tready = !rst && ", "s_axis_tready = "),
    "beats are given in a reset": (r"m_axis_tvalid = !rst && ", "m_axis_tvalid = "),
    "an adder subtracts": (r"(s17 <?= .*?) \+ ", r"\1 - "),
}


def broken(source, fault):
    changed = re.sub(*FAULTS[fault], source, count=1)
    assert changed != source
    return changed


def own_bench(source):
    Path("coder.v").write_text(source)
    run("iverilog", "-g2001", "-Wall", "coder.v")
    return run("vvp", "-n", "a.out").split()[0]


def streamed(source, blocks):
    """What comes out for blocks of samples or of indices, or None if the client finds a fault."""
    forward = blocks.dtype == np.uint8
    module = "coder" if forward else "coder_inverse"
    Path("coder.v").write_text(source)
    np.save("given.npy", blocks.swapaxes(1, 2) if forward else blocks)
    runner = get_runner("icarus")
    runner.build(sources=["coder.v"], hdl_toplevel=module, always=True)
    try:
        report = runner.test("stream_client", module, test_dir=".", log_file="client.log")
    except SystemExit:
        return None
    assert get_results(report) == (1, 0)
    received = np.load("received.npy")
    if forward:
        return received.view(np.int16).reshape(-1, 8, 8)
    return received.reshape(-1, 8, 8).swapaxes(1, 2)


@pytest.mark.parametrize(
    "name, quality",
    [("L30", None), ("L22", 100), ("T4", None), ("Bink-B1", 50), ("steps", None), ("skewed", None)],
)
def test_a_core_is_clean_and_has_the_bits_of_the_c(name, quality):
    source = export_block(name, "verilog", quality, "--test-bench")
    assert own_bench(source) == "PASS"
    run("verilator", "--lint-only", "-Wall", "coder.v")
    coder, samples = exported_coder(name, quality), awkward_samples(10)[::3]
    indices = coder.run(samples)
    assert np.array_equal(streamed(source, samples), indices)
    assert ("module coder_inverse" in source) == (name != "T4")
    if name != "T4":
        indices = awkward_indices(indices)[::2]
        assert np.array_equal(streamed(source, indices), coder.run(indices))


def test_a_photograph_goes_through_the_core_into_a_jpeg_file():
    picture = data.camera()[64:192, 160:288]
    source = export_block("L30", "verilog", 75)
    indices = streamed(source, blocks_of(picture))
    assert np.array_equal(indices, exported_coder("L30", 75).run(blocks_of(picture)))
    ours, theirs = psnr_as_jpeg(picture, indices, 75)
    assert ours == pytest.approx(theirs, abs=0.15)


@pytest.mark.parametrize("fault", FAULTS)
def test_both_benches_see_a_fault(fault):
    source = broken(export_block("L30", "verilog", None, "--test-bench"), fault)
    samples = awkward_samples(10)[::3]
    assert own_bench(source) == "FAIL:"
    assert not np.array_equal(streamed(source, samples), exported_coder("L30", None).run(samples))


def test_the_file_opens_with_what_a_user_needs():
    """The latency is counted in a simulation, and the scale of T4's mean is 8."""
    command = ["export", *choice("T4"), "--block", "--language", "verilog", "--name", "coder"]
    result = attempt(RKLT, *command)
    opening = result.stdout.split("module ")[0]
    assert "divides by 576" in result.stderr and "divides by 576" in opening
    assert float(opening.split("which is\n//")[1].split()[0]) == 8 and "m_axis_tlast" in opening
    counter = """module count; reg clk = 0, rst = 1; integer clocks = 0; wire valid;
        coder core (.clk(clk), .rst(rst), .s_axis_tdata(64'd0), .s_axis_tvalid(1'b1),
                    .m_axis_tready(1'b1), .m_axis_tvalid(valid));
        always #1 clk = !clk;
        always @(posedge clk) if (rst) rst <= 0; else if (!valid) clocks <= clocks + 1;
          else begin $display("%0d", clocks); $finish; end
        endmodule"""
    Path("count.v").write_text(result.stdout + counter)
    run("iverilog", "count.v")
    assert f"leaves {run('vvp', '-n', 'a.out').split()[0]} clocks after" in opening


@pytest.mark.parametrize("name", ["clk", "advance", "s3", "wire"])
def test_a_name_that_the_core_has_taken_is_refused(name):
    command = ["export", *choice("L22"), "--block", "--language", "verilog", "--name", name]
    assert "not a valid identifier" in refusal(*command)
