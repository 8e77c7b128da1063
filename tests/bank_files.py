"""The stored bank of format 3, and ways to damage it. The program and Python refuse them alike."""

import json

from conftest import ROOT

STORED = ROOT / "tests/data/format3/bank.json"
ENTRY = ["classes", 0, "entries", 2]
KERNEL = [*ENTRY, "secondary"]
GONE = object()


def changed(path, value):
    root = holder = json.loads(STORED.read_text())
    for key in path[:-1]:
        holder = holder[key]
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return json.dumps(root)


def replaced(old, new):
    return STORED.read_text().replace(old, new, 1)


# The text of a file, and words of its message.
DAMAGED = [
    ("", "not JSON"),
    (STORED.read_text()[:900], "line 5"),
    (STORED.read_text() + "{}", "not JSON"),
    ("[[1, 1], [1, -1]]", "the file is not a bank"),
    (changed(["format"], "rklt"), "the file is not a bank"),
    (
        changed(["version"], 4).replace('"classes"', '"sets"'),
        "version is 4, which needs a newer rklt",
    ),
    (changed(["version"], "3"), "version must be a whole number"),
    (changed(["version"], GONE), 'the file lacks "version"'),
    (changed(["note"], ""), 'the file has the unknown key "note"'),
    (changed(["classes"], []), "classes must be a list of 1 to 4096"),
    (changed(["classes", 1], 7), "classes[1] must be an object"),
    (
        changed(["classes", 1, "height"], 128),
        "classes[1].height must be a whole number from 4 to 64",
    ),
    (
        changed(["classes", 0, "width"], 8),
        "classes[0].entries[0].horizontal[0] must have 8 numbers",
    ),
    (changed(["classes", 0, "modes"], [3, -1]), "classes[0].modes[1] must be a whole number"),
    (changed(["classes", 0, "entries"], {}), "classes[0].entries must be a list"),
    (changed([*ENTRY, "vertical"], GONE), 'classes[0].entries[2] lacks "vertical"'),
    (changed([*ENTRY, "vertical"], [[1] * 4] * 4), "classes[0].entries[2] cannot run"),
    (changed([*ENTRY, "vertical_dual"], [[64] * 4]), "entries[2] cannot run: a dual of 1 x 4"),
    (changed([*ENTRY, "ends", "vertical"], [1]), "entries[2].ends.vertical must be a list of 2"),
    (changed(KERNEL, None), "entries[2].secondary must be an object"),
    (changed([*KERNEL, "matrix", 3, 5], 1.0), "secondary.matrix[3][5] must be a whole number"),
    (changed([*KERNEL, "matrix", 3, 5], True), "secondary.matrix[3][5] must be a whole number"),
    (changed([*KERNEL, "dual", 0, 1], 2**32 + 1), "secondary.dual[0][1] must be a whole number"),
    (changed([*KERNEL, "dual", 0, 1], 2**64 - 1), "secondary.dual[0][1] must be a whole number"),
    (
        changed([*KERNEL, "matrix", 0], [32767] * 16),
        "entries[2] cannot run: the magnitudes in row 0",
    ),
    (changed([*KERNEL, "shift"], 16), "secondary.shift must be a whole number from 1 to 15"),
    (changed([*KERNEL, "dual"], GONE), 'secondary lacks "dual"'),
    (changed([*KERNEL, "refined"], 1), "secondary.refined must be true or false"),
    (changed([*KERNEL, "model", "angle"], "0"), "secondary.model.angle must be a number"),
    (replaced('"shift":', '"shift":3,"shift":'), 'entries[2].secondary has the key "shift" twice'),
]
