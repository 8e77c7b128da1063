"""Exact and multiplierless Karhunen-Loève transforms, on NumPy arrays."""

from importlib.metadata import version

from ._blocks import BlockTransform as BlockTransform
from ._design import (
    Design as Design,
    LiftingDesign as LiftingDesign,
    SweepInterval as SweepInterval,
    coding_gain as coding_gain,
    exact_sweep as exact_sweep,
    mean_square_error as mean_square_error,
    normalize_rows as normalize_rows,
    rounded_klt as rounded_klt,
    search_front as search_front,
    search_lifting as search_lifting,
    sweep as sweep,
    total_error_energy as total_error_energy,
    transform_efficiency as transform_efficiency,
)
from ._exact import (
    FastKlt as FastKlt,
    dct as dct,
    klt as klt,
    markov_covariance as markov_covariance,
)
from ._networks import (
    LiftingNetwork as LiftingNetwork,
    NamedTransform as NamedTransform,
    TransformCost as TransformCost,
    catalogue as catalogue,
    cost_of as cost_of,
    export_block as export_block,
    export_source as export_source,
    find_transform as find_transform,
)
from ._pictures import (
    Compressed as Compressed,
    ImageQuality as ImageQuality,
    bd_rate as bd_rate,
    compress_at_quality as compress_at_quality,
    compress_keeping as compress_keeping,
    image_quality as image_quality,
    jpeg_table as jpeg_table,
)

__version__ = version("rklt")
