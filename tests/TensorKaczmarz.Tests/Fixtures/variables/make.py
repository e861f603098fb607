"""Wrote the files in this folder, with SciPy 1.10 and h5py 3.7. The tests do not run it."""
import zlib

import h5py
import numpy as np
import scipy.io
import scipy.sparse

cube = np.arange(24.0).reshape(2, 3, 4)
sparse = scipy.sparse.csc_matrix([[1.5, 0, 0, 2], [0, 0, 0, 0], [0, 3, 0, 0], [4, 0, 0, 5], [0, 0, 0, 6], [0, 7, 0, 0]])
arrays = dict(cube=cube, shorts=cube.astype("i2"), mask=cube > 10, long=np.array([[2**53 + 1, 2**60]]))

problem = dict(name="tiny", A=sparse, aux=dict(cube=cube))
others = dict(S=sparse, Problem=problem, z=np.array([1j]), text="hi", cells=np.array([1, "a"], object), none=np.zeros((0, 0)))
scipy.io.savemat("v6.mat", arrays | others)
scipy.io.savemat("v7.mat", arrays | others, do_compression=True)
scipy.io.savemat("v4.mat", dict(A=cube[0]), format="4")
np.savez("stored.npz", **arrays, z=np.array([1j]))
np.savez_compressed("deflated.npz", **arrays | dict(cube=np.asfortranarray(cube)), z=np.array([1j]))
for form in "csr", "csc", "coo", "dia", "bsr":
    scipy.sparse.save_npz(form, sparse.tobsr((3, 2)) if form == "bsr" else sparse.asformat(form))


def classed(item, name):
    item.attrs["MATLAB_class"] = np.bytes_(name)
    return item


def add_sparse(group, name):
    matrix = classed(group.create_group(name), "double")
    matrix.attrs["MATLAB_sparse"] = np.uint64(sparse.shape[0])
    matrix.update(jc=sparse.indptr.astype("u8"), ir=sparse.indices.astype("u8"), data=sparse.data)


def add_header(path):
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


with h5py.File("v73.mat", "w", userblock_size=512) as file:
    classed(file.create_dataset("cube", data=cube.T, chunks=(3, 2, 2), compression="gzip"), "double")
    classed(file.create_dataset("shorts", data=cube.T.astype(">i2"), shuffle=True, fletcher32=True, compression="gzip"), "int16")
    classed(file.create_dataset("mask", data=(cube > 10).T.astype("u1")), "logical")
    classed(file.create_dataset("long", data=arrays["long"].T), "int64")
    classed(file.create_dataset("z", (1, 1), [("real", "f8"), ("imag", "f8")]), "double")
    file.create_dataset("text", data=np.array([[104], [105]], "u2")).attrs["MATLAB_class"] = "char"
    classed(file.create_dataset("cells", (2, 1), h5py.ref_dtype), "cell")
    classed(file.create_dataset("none", data=np.zeros(2, "u8")), "double").attrs["MATLAB_empty"] = np.uint8(1)
    add_sparse(file, "S")
    struct = classed(file.create_group("Problem"), "struct")
    add_sparse(struct, "A")
    classed(classed(struct.create_group("aux"), "struct").create_dataset("cube", data=cube.T), "double")
add_header("v73.mat")

with h5py.File("v73-odd.mat", "w", userblock_size=512, libver=("v108", "v110")) as file:
    file["cube"] = cube.T
    file["outside"] = h5py.ExternalLink("v73.mat", "/cube")
    file["circle"] = h5py.SoftLink("/circle")
    file.create_dataset("raw", (2, 2), "f8", external=[("v73.mat", 0, 32)])
    file.create_dataset("promised", (4000, 4000), "f8", chunks=(100, 100))
    file.create_dataset("half", (4, 2), "f8", chunks=(2, 2))[:2] = 1
    file.create_dataset("swelling", (2, 2), "f8", compression="gzip").id.write_direct_chunk((0, 0), zlib.compress(bytes(1 << 20)))
    file.create_dataset("short", (2, 2), "f8", compression="gzip").id.write_direct_chunk((0, 0), zlib.compress(bytes(8)))
add_header("v73-odd.mat")
