"""What a Python programmer expects of any package: values, plain arguments, and no aborts."""

import copy
import inspect
import os
import pickle
import re
import signal
import sys
import threading

import numpy as np
import pytest
import rklt
from conftest import ROOT, attempt
from skimage import data

IMAGE = data.camera()[:40, :56]
MAKERS = [
    lambda k: rklt.BlockTransform("dct", 4 + k, level_shift=True, size=16),
    lambda k: rklt.BlockTransform(["T4", "L30"][k], rklt.jpeg_table(50)),
    lambda k: rklt.SeparableTransform("dst7", rklt.dct(4), 8 + k, size=8),
    lambda k: rklt.IntegerTransform(128 * np.eye(4), 128 * np.eye(8)[: 5 + k], 10),
    lambda k: rklt.NonseparableTransform(np.ones((3, 32)), 4 << k, 8 >> k, 7),
    lambda k: rklt.integer_matrices(["T3", "L30"][k]),
    lambda k: rklt.fit_bank(IMAGE.reshape(-1, 4, 4), 1, 1 + k),
    lambda k: rklt.model_bank(4, 8, bits=5 + k).entries[-1],
    lambda k: rklt.round_kernel(np.eye(16), 4, 4, 5 + k),
    lambda k: rklt.EntryTransform(rklt.model_bank(4, 4).entries[-1], 8 + k),
    lambda k: rklt.FastKlt(100, 0.5 + k / 4),
    lambda k: rklt.find_transform(["T4", "L22"][k]),
    lambda k: rklt.find_transform(["L30", "L22"][k]).network,
    lambda k: rklt.exact_sweep(8)[k],
    lambda k: rklt.search_front(0.9, max_additions=24, largest_entry=1)[k],
    lambda k: rklt.search_lifting(0.9, 4, effort=0.1)[k],
    lambda k: rklt.compress_at_step(IMAGE, "dct", 4 + k),
    lambda k: rklt.image_quality(IMAGE, IMAGE + k),
    lambda k: rklt.cost_of(["T4", "L30"][k]),
]


def python(source, limit=""):
    command = f'{limit}OPENBLAS_NUM_THREADS=1 exec "$0" -c "$1"'
    return attempt("bash", "-c", command, sys.executable, "import numpy as np, rklt\n" + source)


@pytest.mark.parametrize("make", MAKERS)
def test_an_object_is_a_value(make):
    value = make(0)
    for same in [
        make(0),
        copy.copy(value),
        copy.deepcopy(value),
        pickle.loads(pickle.dumps(value)),
    ]:
        assert same == value and not same != value and hash(same) == hash(value)
    assert make(1) != value and value != "other"
    assert b"_core" not in pickle.dumps(value)


def test_a_pickled_plan_gives_the_same_indices_and_cannot_be_changed():
    plan = rklt.BlockTransform("L30", rklt.jpeg_table(50), level_shift=True)
    assert np.array_equal(pickle.loads(pickle.dumps(plan)).forward(IMAGE), plan.forward(IMAGE))
    with pytest.raises(AttributeError, match="steps is read-only"):
        plan.steps = 9
    with pytest.raises(ValueError, match="read-only"):
        plan.steps[0, 0] = 9


def test_a_pickle_of_version_0_3_opens():
    stored = (ROOT / "tests/data/format2/release.pickle").read_bytes()
    network, design, interval, compressed = pickle.loads(stored)
    assert network == rklt.find_transform("L22").network
    assert rklt.coding_gain(design, 0.9) == pytest.approx(design.coding_gain)
    assert interval.matrix.tolist() == [[1, 1], [1, -1]]
    assert compressed.picture.tolist() == [[80, 80]]


def test_a_name_takes_its_size_and_a_result_is_a_transform():
    gain = rklt.coding_gain("dct", rklt.markov_covariance(16, 0.95))
    assert gain == pytest.approx(9.4555, abs=5e-5)
    assert rklt.total_error_energy("dct", rklt.dct(5)) < 1e-20
    assert rklt.BlockTransform("dct", np.ones((16, 16))).size == 16
    interval = rklt.exact_sweep(8)[0]
    assert rklt.coding_gain(interval, 0.9) == rklt.coding_gain(interval.matrix, 0.9)


def test_numpy_scalars_and_whole_floats_are_integers_and_flags():
    assert rklt.compress_at_quality(IMAGE, "T4", 75.0) == rklt.compress_at_quality(
        IMAGE, "T4", np.uint8(75), level_shift=np.False_
    )
    source = rklt.export_source("T4", "verilog", "t", pipelined=True)
    assert rklt.export_source("T4", "verilog", "t", pipelined=np.True_) == source


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: rklt.klt(8.5, 0.9), "size must be a whole number"),
        (lambda: rklt.search_lifting(8, 0.9), "size must be a whole number"),
        (lambda: rklt.rounded_klt(8, 0.9, rounding="floor"), "gives a singular matrix for size 8"),
        (lambda: rklt.coding_gain("dct", np.diag([1, 2, 0, 3])), "band 2, .* is constant"),
        (lambda: rklt.search_lifting(np.cov([*IMAGE[:2], IMAGE[1] / 3])), "band 2, .* depends"),
        (lambda: rklt.bd_rate([(1, 30), (np.nan, 35)], []), "point 1 of the curve"),
        (lambda: rklt.bd_rate([], [(1, np.nan)]), "point 0 of the reference"),
        (lambda: rklt.bd_rate([(np.inf, 30)], []), "point 0 of the curve"),
        (lambda: rklt.bd_rate([(1, 30), (-1, 35)], []), "point 1 of the curve"),
        (lambda: rklt.fit_klts(np.zeros((50, 4, 4)), 2, 8), "zero"),
    ],
)
def test_an_error_names_its_cause(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


GOOD = {
    "size": 4, "rho": 0.5, "first": 0.5, "last": 1, "alpha": 1.5, "step": 0.5, "model": 0.5,
    "transform": "T4", "k": "dct", "vertical": "dct", "horizontal": "dct", "name": "T4",
    "picture": IMAGE, "image": IMAGE, "original": IMAGE, "copy": IMAGE, "keep": 3, "quality": 50,
    "language": "c", "blocks": IMAGE.reshape(-1, 4, 4), "count": 1, "steps": [(0, 1, 1)],
    "outputs": [0, 1], "curve": [], "reference": [], "matrix": np.eye(16), "height": 4, "width": 4,
    "shift": 7, "angle": 1, "rows": np.eye(16), "entry": rklt.pair_entry(4, 4), "path": "a.json",
    "classes": rklt.model_bank(4, 4),
}  # fmt: skip
CALLS = [
    value
    for value in vars(rklt).values()
    if (inspect.isfunction(value) or hasattr(value, "forward")) and "rklt" in value.__module__
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_no_error_shows_the_signature_of_a_binding(call):
    parameters = inspect.signature(call).parameters
    given = {name: GOOD[name] for name, p in parameters.items() if p.default is p.empty}
    if call is rklt.IntegerTransform:
        given = {name: 128 * np.eye(4) for name in given}
    if call in [rklt.residual_covariance, rklt.directional_klt]:
        given["model"] = rklt.DirectionalModel()
    given |= {"max_additions": 2} if "max_additions" in parameters else {}
    for name in parameters:
        for bad in ["text", 2.5, -(2**70), [1, 2], 1j, object()]:
            try:
                call(**given | {name: bad})
            except (TypeError, ValueError, FileNotFoundError) as error:
                assert "incompatible function arguments" not in str(error), (name, bad)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_a_docstring_explains_every_argument(call):
    methods = [getattr(call, name) for name in ["forward", "inverse"] if hasattr(call, name)]
    for function in [call, *methods]:
        names = set(inspect.signature(function).parameters) - {"self"}
        assert names <= set(re.findall(r"`(\w+)`", function.__doc__)), function


def test_a_doubtful_peak_gives_a_warning():
    camera = data.camera()
    with pytest.warns(UserWarning, match="give peak=1023"):
        assert round(rklt.compress_keeping(camera.astype("u2") * 4, "dct", 10).psnr, 1) == 65.1
    assert round(rklt.compress_keeping(camera.astype("u2") * 4, "dct", 10, peak=1023).psnr, 1) == 29
    with pytest.warns(UserWarning, match="above the peak"):
        rklt.image_quality(camera, camera // 2, peak=1)


def test_an_inverse_takes_whatever_forward_gave():
    network = rklt.find_transform("L30").network
    for bits in range(54, 63):
        for x in [np.full(8, 2**bits - 1), np.resize([2**bits - 1, -(2**bits)], 8)]:
            try:
                y = network.forward(x)
            except ValueError:
                assert bits > 56
            else:
                assert np.array_equal(network.inverse(y), x)


def test_no_memory_is_an_exception():
    source = "rklt.compress_keeping(np.zeros((20000, 20000), 'u1'), 'T4', 3)"
    result = python(source, "ulimit -v 2000000; ")
    assert result.returncode == 1 and "MemoryError" in result.stderr


def test_a_small_stack_is_enough():
    result = python(
        """import threading
def work():
    image = np.arange(256 * 256).reshape(256, 256).astype("u1")
    rklt.compress_at_step(image, rklt.dct(128), 4), rklt.search_lifting(0.9, 16, effort=0.01)
    rklt.BlockTransform("dct", 4, size=32).forward(image), rklt.FastKlt(256, 0.9).forward(image)
    rklt.export_block("L30", "verilog", "x"), rklt.optimal_coding_gain(rklt.markov_covariance(128, 0.9))
    rklt.EntryTransform(rklt.fit_bank(image.reshape(-1, 64, 16)).entries[-1]).forward(image[:64, :16])
    print(f"{rklt.coding_gain(rklt.dct(128), 0.9):.6f}")
threading.stack_size(128 * 1024)
threading.Thread(target=work).start()"""
    )
    assert (result.returncode, result.stdout) == (0, "7.145947\n"), result.stderr


@pytest.mark.parametrize("call", ["plan.forward(image)", "rklt.search_lifting(0.9, effort=50)"])
def test_a_daemon_thread_may_outlive_the_script(call):
    result = python(
        f"""import threading, time
plan, image = rklt.BlockTransform("dct", 4), np.zeros((512, 512), "u1")
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)"""
    )
    assert result.returncode == 0, result.stderr


LONG_CALLS = [
    lambda **options: rklt.sweep(64, 5, 1e-5, **options),
    lambda **options: rklt.exact_sweep(64, 20, largest_entry=8, **options),
    lambda **options: rklt.search_lifting(0.9, effort=50, **options),
    lambda **options: rklt.search_front(0.9, **options),
    lambda **options: rklt.fit_klts(data.camera().reshape(-1, 8, 8), 8, 8, **options),
    lambda **options: rklt.fit_bank(data.camera().reshape(-1, 8, 8), **options),
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_ctrl_c_and_the_callback_stop_a_long_call(call):
    shares = []

    def press(share):
        shares.append(share)
        if len(shares) == 2:
            raise StopIteration

    with pytest.raises(StopIteration):
        call(progress=press)
    assert 0 <= shares[0] <= shares[1] < 1
    timer = threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(progress=shares.append)
        timer.join()
    assert shares[-1] < 1


def test_the_arrays_of_an_object_are_read_only():
    """A tuple of results, or a decoded picture, is the caller's own copy."""
    values = [make(0) for make in MAKERS]
    values = [value for value in values if not isinstance(value, tuple | rklt.Compressed)]
    public = [a for value in values for name, a in vars(value).items() if name[0] != "_"]
    arrays = [a for a in public if isinstance(a, np.ndarray)]
    assert len(arrays) > 10 and not any(array.flags.writeable for array in arrays)
    with pytest.raises(ValueError, match="read-only"):
        rklt.SeparableTransform("dct", "dct").vertical[0, 0] = 9


class Counting(rklt.SeparableTransform):
    __slots__ = ("label",)

    def __init__(self, label):
        self.calls = []
        super().__init__("dct", "dst7", size=4)
        self.label = label


class Locked(rklt.FastKlt):
    def __init__(self):
        super().__init__(8, 0.5)
        self.lock, self.count = threading.Lock(), 1

    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "lock"}


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_subclass_and_a_users_attributes_survive_a_copy(clone):
    original = Counting("a")
    original.calls += [1]
    original.itself = original
    same = clone(original)
    assert (type(same), same.label, same.calls) == (Counting, "a", [1])
    assert same.itself is (original if clone is copy.copy else same)
    assert np.array_equal(same.forward(IMAGE[:4, :4], 8), original.forward(IMAGE[:4, :4], 8))
    with pytest.raises(AttributeError, match="bit_depth is read-only"):
        same.bit_depth = 10
    assert clone(Locked()).count == 1 and b"_native" not in pickle.dumps(original)
    plain = rklt.FastKlt(8, 0.5)
    plain.note = "mine"
    assert clone(plain).note == "mine"


DCT = rklt.dct(8)


@pytest.mark.parametrize(
    "call, ignored",
    [
        (lambda **more: rklt.SeparableTransform(DCT, DCT, **more), {"size": 16}),
        (
            lambda **more: rklt.SeparableTransform(DCT, DCT)
            .forward(IMAGE[:8, :8], **more)
            .tolist(),
            {"rounding": 0.5},
        ),
        (lambda **more: rklt.export_source("T4", "c", "t", **more), {"input_width": 9}),
        (lambda **more: rklt.export_source("T4", "cpp", "t", **more), {"pipelined": True}),
        (lambda **more: rklt.model_bank(4, 4, kernels=0, **more), {"direction": 1}),
        (lambda **more: rklt.model_bank(4, 4, kernels=0, **more), {"bits": 4}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_argument_with_no_effect_gives_a_warning(call, ignored):
    with pytest.warns(UserWarning, match=f"ignored: .*{next(iter(ignored))}"):
        result = call(**ignored)
    assert result == call()


def with_one(value, shape, place, dtype=int):
    stack = np.zeros(shape, dtype)
    stack[place] = value
    return stack


@pytest.mark.parametrize(
    "call, stack, words",
    [
        (
            lambda x: rklt.SeparableTransform(DCT, DCT).forward(x, 8),
            with_one(300, (9, 8, 8), (5, 1, 2)),
            "block 5, .* 300 in row 1, column 2",
        ),
        (
            rklt.IntegerTransform(128 * np.eye(4), 128 * np.eye(4)).inverse,
            with_one(70000, (3, 9, 4, 4), (2, 5, 0, 0)),
            r"block \(2, 5\), .* 70000",
        ),
        (
            rklt.BlockTransform("dct", 8).forward,
            with_one(-300, (4, 20, 16), (3, 17, 2), "i2"),
            "frame 3, .* row 17, column 2",
        ),
        (
            rklt.BlockTransform("dct", 8).inverse,
            with_one(70000, (2, 3, 8, 8), (1, 2, 0, 0)),
            r"block \(1, 2\)",
        ),
        (
            lambda x: rklt.fit_klts(x, 1, 8),
            with_one(np.nan, (20000, 4, 4), (12345, 0, 0), float),
            "block 12345",
        ),
    ],
)
def test_an_error_in_a_stack_names_the_block(call, stack, words):
    with pytest.raises(ValueError, match=words):
        call(stack)


def test_a_doubtful_bd_rate_gives_a_warning():
    anchor = [(1, 30), (2, 33), (3, 36), (4, 39)]
    with pytest.warns(UserWarning, match="overlap by as little as 0 %"):
        rklt.bd_rate([(rate, psnr + 8.99) for rate, psnr in anchor], anchor)
    with pytest.warns(UserWarning, match="falls by 5 dB"):
        assert rklt.bd_rate([*anchor, (5, 34)], anchor) == 0
