namespace TensorKaczmarz.IO;

/// <summary>What a page's samples stand for.</summary>
internal enum Photometric
{
    WhiteIsZero = 0,
    BlackIsZero = 1,
    Rgb = 2,
    Palette = 3,
    Separated = 5,
}

/// <summary>The compressions that work on bytes, whatever the samples are. The others are for pictures alone.</summary>
internal enum TiffCompression
{
    None = 1,
    Lzw = 5,
    Deflate = 8,
    PackBits = 32773,
    OldDeflate = 32946,
    Zstandard = 50000,
}

/// <summary>What a sample after the colours stands for.</summary>
internal enum ExtraSample
{
    Band = 0,
    PremultipliedAlpha = 1,
    Alpha = 2,
}

internal enum ResolutionUnit
{
    None = 1,
    Inch = 2,
    Centimetre = 3,
}
