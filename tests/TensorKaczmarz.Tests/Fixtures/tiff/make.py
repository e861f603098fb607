"""Writes these fixtures with tifffile and imagecodecs. Each holds 0, 1, 2 and so on, in the order of its shape."""
import numpy as np
from tifffile import TiffWriter, imwrite


def counting(shape, dtype):
    return np.arange(np.prod(shape)).reshape(shape).astype(dtype)


def write(name, shape, dtype, photometric="minisblack", **options):
    imwrite(name, counting(shape, dtype), photometric=photometric, **options)


imagej = dict(imagej=True, resolution=(4, 4))
write("imagej.tif", (2, 3, 2, 4, 5), "u2", **imagej, metadata=dict(axes="TZCYX", spacing=0.5, unit="um", finterval=3, Info="x"))
write("one-directory.tif", (3, 2, 4, 5), "f4", **imagej, byteorder=">", truncate=True, metadata=dict(axes="ZCYX"))
write("lookup-table.tif", (3, 4, 5), "u1", "palette", **imagej, colormap=counting((3, 256), "u2"), metadata=dict(axes="ZYX"))
write("ctz.ome.tif", (2, 3, 2, 4, 5), "u2", metadata=dict(axes="CTZYX", PhysicalSizeZ=0.5, Channel=dict(Name=["DAPI", "GFP"])))
write("planar.tif", (2, 4, 5), "i2", planarconfig="separate", compression="packbits", rowsperstrip=3)
write("bands.tif", (4, 5, 3), "u4", planarconfig="contig", compression="zlib", predictor=True, byteorder=">")
write("tiles.tif", (2, 17, 18), "f8", planarconfig="separate", compression="lzw", predictor=True, tile=(16, 16), bigtiff=True)
write("zstd.tif", (4, 5), "i4", compression="zstd", predictor=True)
write("twelve-bits.tif", (9, 35), "u2", bitspersample=12)
write("unnamed.tif", (5, 2, 4, 5), "u1")
write("truncated.tif", (5, 4, 6), "i1", truncate=True, metadata=dict(axes="TYX"))
write("geo.tif", (4, 5), "f4", extratags=[(33550, "d", 3, (30, 30, 0)), (34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, 1))])
with TiffWriter("previews.tif") as file:
    file.write(counting((4, 6), "u1"), subifds=1, metadata=None)
    file.write(counting((2, 3), "u1"), subfiletype=1, metadata=None)
    file.write(counting((2, 3), "u1"), subfiletype=1, metadata=None)
