"""Reliability of tests and questionnaires: alpha, omega, L4 and IRT, with intervals and revision effects."""

from core.common import former_paths
from core.common.errors import InputError
from core.common.notice import Cure, Notice
from core.common.version import __version__ as __version__
from core.data.codebook import Codebook, Entry
from core.data.responses import Responses
from core.data.scale import Options, Scale
from core.details.classical import ClassicalDetails, classical_details, spearman_brown
from core.details.factor import FactorDetails, factor_details
from core.details.guttman import GuttmanDetails, guttman_details, guttman_from_parameters
from core.details.irt import IrtDetails, irt_details, irt_from_parameters
from core.details.splits import L4Bias, SplitDetails, l4_bias, split_details, split_half
from core.details.subscales import SubscaleDetails, subscale_details
from core.exams.bands import score_bands
from core.exams.decisions import PassDecisions, pass_decisions
from core.exams.distribution import ScoreDistribution, score_distribution
from core.exams.length import ItemsNeeded, items_needed
from core.exams.options import OptionStatistics, option_statistics
from core.exams.pass_list import PassList, pass_list
from core.inference.estimate import Estimate, Interval, Method
from core.people.selection import exclude
from core.reading import read
from core.reading.codebook.proposal import codebook_of
from core.reading.codebook.sheet import read_codebook
from core.reading.examples import example
from core.results.analysis import Analysis
from core.results.api import analyze, analyze_scales
from core.results.confirmation import Confirmation, confirm
from core.results.groups import Groups, by_group
from core.results.holdout import set_aside
from core.results.items import item_table
from core.results.levels import Levels, levels
from core.results.people import FlowOfPeople, careless_flags, flow_of_people
from core.results.provenance import Provenance
from core.results.scores import scale_scores
from core.results.structure import Replication, Structure, structure
from core.results.studies import Studies, analyze_studies
from core.results.tables import Tables
from core.shortening.forms import ShortForms, short_forms
from core.simulation.populations import Congeneric, Graded, Guttman
from core.simulation.repeated import RepeatedSamples, repeated_samples
from core.simulation.subscales import Subscales
from core.validity.occasions import occasions
from core.validity.outside import Against, WithBaseline, against, with_baseline
from core.validity.retest import Retest, retest
from core.validity.waves import Occasions

former_paths.keep()

__all__ = [
    "Against",
    "Analysis",
    "ClassicalDetails",
    "Codebook",
    "Confirmation",
    "Congeneric",
    "Cure",
    "Entry",
    "Estimate",
    "FactorDetails",
    "FlowOfPeople",
    "Graded",
    "Groups",
    "Guttman",
    "GuttmanDetails",
    "InputError",
    "Interval",
    "IrtDetails",
    "ItemsNeeded",
    "L4Bias",
    "Levels",
    "Method",
    "Notice",
    "Occasions",
    "OptionStatistics",
    "Options",
    "PassDecisions",
    "PassList",
    "Provenance",
    "RepeatedSamples",
    "Replication",
    "Responses",
    "Retest",
    "Scale",
    "ScoreDistribution",
    "ShortForms",
    "SplitDetails",
    "Structure",
    "Studies",
    "SubscaleDetails",
    "Subscales",
    "Tables",
    "WithBaseline",
    "against",
    "analyze",
    "analyze_scales",
    "analyze_studies",
    "by_group",
    "careless_flags",
    "classical_details",
    "codebook_of",
    "confirm",
    "example",
    "exclude",
    "factor_details",
    "flow_of_people",
    "guttman_details",
    "guttman_from_parameters",
    "irt_details",
    "irt_from_parameters",
    "item_table",
    "items_needed",
    "l4_bias",
    "levels",
    "occasions",
    "option_statistics",
    "pass_decisions",
    "pass_list",
    "read",
    "read_codebook",
    "repeated_samples",
    "retest",
    "scale_scores",
    "score_bands",
    "score_distribution",
    "set_aside",
    "short_forms",
    "spearman_brown",
    "split_details",
    "split_half",
    "structure",
    "subscale_details",
    "with_baseline",
]
