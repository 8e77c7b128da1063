"""Exact and multiplierless Karhunen-Loève transforms, on NumPy arrays."""

from importlib.metadata import version

from ._bank_file import read_bank as read_bank, write_bank as write_bank
from ._banks import Bank as Bank, fit_bank as fit_bank, model_bank as model_bank
from ._blocks import BlockTransform as BlockTransform
from ._design import (
    Design as Design,
    KltPair as KltPair,
    LiftingDesign as LiftingDesign,
    SweepInterval as SweepInterval,
    alpha_range as alpha_range,
    exact_sweep as exact_sweep,
    fit_klts as fit_klts,
    rounded_klt as rounded_klt,
    search_front as search_front,
    search_lifting as search_lifting,
    sweep as sweep,
)
from ._directional import (
    DirectionalModel as DirectionalModel,
    angular_predictor as angular_predictor,
    dc_predictor as dc_predictor,
    directional_klt as directional_klt,
    planar_predictor as planar_predictor,
    residual_covariance as residual_covariance,
)
from ._entries import (
    BankEntry as BankEntry,
    EntryTransform as EntryTransform,
    SecondaryKernel as SecondaryKernel,
    pair_entry as pair_entry,
    round_kernel as round_kernel,
)
from ._exact import (
    FastKlt as FastKlt,
    boundary_klt as boundary_klt,
    dct as dct,
    klt as klt,
    markov_covariance as markov_covariance,
)
from ._integer import (
    IntegerMatrices as IntegerMatrices,
    IntegerTransform as IntegerTransform,
    NonseparableTransform as NonseparableTransform,
    integer_matrices as integer_matrices,
)
from ._metrics import (
    coding_gain as coding_gain,
    deviation_from_orthogonality as deviation_from_orthogonality,
    mean_square_error as mean_square_error,
    normalize_rows as normalize_rows,
    optimal_coding_gain as optimal_coding_gain,
    total_error_energy as total_error_energy,
    transform_efficiency as transform_efficiency,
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
    Correlation as Correlation,
    ImageQuality as ImageQuality,
    bd_rate as bd_rate,
    compress_at_quality as compress_at_quality,
    compress_at_step as compress_at_step,
    compress_keeping as compress_keeping,
    estimate_correlation as estimate_correlation,
    estimate_covariance as estimate_covariance,
    image_quality as image_quality,
    jpeg_table as jpeg_table,
)
from ._separable import SeparableTransform as SeparableTransform

__version__ = version("rklt")
