"""Writes CSI of 3 links and 30 subcarriers in one of the containers that Wavegraph streams: large_arrays.py KIND FRAMES PATH."""

import gzip
import io
import struct
import sys
import zipfile
import zlib

import h5py
import numpy as np
import scipy.io

kind, frames, path = sys.argv[1], int(sys.argv[2]), sys.argv[3]

# Small whole numbers, as a radio gives them. Packing is at level 1 throughout, for speed.
csi = np.random.default_rng(1).integers(-60, 60, (frames, 3, 60), np.int8).astype(np.float32).view(np.complex64)

if kind in ("npy", "npy-fortran"):
    with open(path, "wb") as plain:
        np.save(plain, csi if kind == "npy" else np.asfortranarray(csi))
elif kind == "npy-gzip":
    with gzip.open(path, "wb", compresslevel=1) as packed:
        np.save(packed, csi)
elif kind in ("npz", "npz-deflated"):
    method = zipfile.ZIP_STORED if kind == "npz" else zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive, archive.open("csi.npy", "w", force_zip64=True) as entry:
        np.save(entry, csi)
elif kind == "mat":
    scipy.io.savemat(path, {"csi": csi}, appendmat=False)
elif kind == "mat-compressed":
    whole = io.BytesIO()
    scipy.io.savemat(whole, {"csi": csi})
    element = zlib.compress(whole.getbuffer()[128:], 1)
    with open(path, "wb") as plain:
        plain.writelines([bytes(whole.getbuffer()[:128]), struct.pack("<II", 15, len(element)), element])
elif kind == "mat-7.3":
    with h5py.File(path, "w", userblock_size=512) as file:
        pairs = np.ascontiguousarray(csi.T).view([("real", "<f4"), ("imag", "<f4")])
        file.create_dataset("csi", data=pairs, chunks=(30, 3, 91), compression=1)
    with open(path, "r+b") as start:
        start.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
else:
    with h5py.File(path, "w") as file:
        file.create_dataset("csi", data=csi, compression=1 if kind == "hdf5-gzip" else None)
