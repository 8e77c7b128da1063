"""What the tests of `rklt fit` share."""

import csv
import json
from collections import defaultdict

import numpy as np
from conftest import RKLT, run
from PIL import Image
from scipy.interpolate import PchipInterpolator
from skimage import data

CAMERA = data.camera()[60:191, 150:357]


def save(name, samples):
    Image.fromarray(samples).save(name)
    return name


def by_name(*arguments):
    found = json.loads(run(RKLT, "fit", *arguments, "--format", "json"))
    return {row["transforms"]: row for row in found}


def read_points(path):
    """The bytes and PSNR at each step, by picture and set."""
    curves = defaultdict(list)
    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            curves[row["picture"], row["transforms"]].append(
                (int(row["bytes"]), float(row["psnr"]))
            )
    return dict(curves)


def dct_curves(*arguments, **options):
    """Those of the DCT alone on every picture."""
    run(RKLT, "fit", *arguments, "--rows", "dct", "--points", "points.csv", **options)
    return {picture: curve for (picture, _), curve in read_points("points.csv").items()}


def bd_rate(curve, anchor):
    """By SciPy, from pairs of rate and PSNR."""
    curves = [np.array(sorted(points)) for points in (curve, anchor)]
    low, high = max(c[0, 1] for c in curves), min(c[-1, 1] for c in curves)
    ours, theirs = (
        PchipInterpolator(c[:, 1], np.log(c[:, 0])).integrate(low, high) for c in curves
    )
    return 100 * np.expm1((ours - theirs) / (high - low))
