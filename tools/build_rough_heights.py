"""Builds resources/geo/rough_heights.npz from the altitude map in the Python package pvlib. It needs h5py.

Usage: python tools/build_rough_heights.py pvlib/data/Altitude.h5
"""

import sys

import h5py
import numpy as np

from nce_contours.core.geography.rough_heights import CELLS_PER_DEGREE, NORTH_DEG, PATH

SOUTH_DEG, EAST_DEG = 17, -60


def main(source):
    with h5py.File(source) as file:
        world = file["Altitude"][:]
    # The world's first cell has its corner at 90° N, 180° W.
    top, bottom = ((90 - lat) * CELLS_PER_DEGREE for lat in (NORTH_DEG, SOUTH_DEG))
    np.savez_compressed(PATH, codes=world[top:bottom, : (EAST_DEG + 180) * CELLS_PER_DEGREE])


if __name__ == "__main__":
    main(sys.argv[1])
