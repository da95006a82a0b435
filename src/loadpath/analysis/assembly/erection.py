"""Loads that act while a structure is being built.

A joint is made between parts that have already moved. Given the gap at which each was closed, the
finished structure alone gives the sum of all stages, and its bearing joints can still open.
"""

import numpy as np
from scipy import sparse

from loadpath.analysis.assembly.kinematics import Kinematics
from loadpath.analysis.assembly.matrices import scaled
from loadpath.analysis.assembly.problem import AssemblyError
from loadpath.analysis.assembly.substructures import ILL_CONDITIONED
from loadpath.analysis.assembly.system import System
from loadpath.analysis.plates.model import factorise
from loadpath.analysis.plates.noding import Floats, Indices
from loadpath.analysis.plates.problem import PlateError


def misfit(system: System, kinematics: Kinematics, stages: Indices, loads: Floats) -> Floats:
    """For each spring. What cannot stand in its own stage is propped until the last."""
    of_row, of_freedom = stages[system.between].max(axis=1), stages.repeat(np.diff(system.starts))
    is_prop = np.arange(len(of_row)) >= system.props[0]
    moved, gaps = np.zeros(len(loads)), np.zeros(len(of_row))
    for stage in np.unique(stages)[:-1]:
        springs = system.springs * (of_row <= stage)
        props = kinematics.props((springs > 0) | (is_prop & (of_row > stage)))[0]
        springs[props] = system.prop_stiffness[props - system.props[0]]
        built, rows = np.flatnonzero(of_freedom <= stage), np.flatnonzero(springs)
        ties = system.gaps[rows][:, built]
        matrix = system.stiffness[built][:, built] + ties.T @ scaled(ties, springs[rows])
        try:
            factors = factorise(sparse.csr_array(matrix))
        except PlateError as error:
            raise AssemblyError(ILL_CONDITIONED) from error
        moved[built] += factors.solve((loads * (of_freedom == stage))[built])
        gaps = np.where((of_row > stage) & ~is_prop, system.gaps @ moved, gaps)
    return gaps
