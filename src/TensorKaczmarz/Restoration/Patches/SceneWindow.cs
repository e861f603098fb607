using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The part of a <see cref="SceneGrid"/> that patches cover: the data, and a rim of what it sees beyond its border.
/// The scene's grid wraps round, and a <see cref="PlaneGrid"/> does not.
/// </summary>
internal sealed class SceneWindow
{
    // The rim is at most this wide, or this share of the data's length. A microscope's PSF can be as large as its stack.
    private const int UsualRim = 6;
    private const int LengthsPerRim = 8;

    private readonly SceneGrid scene;
    private readonly int[] rims;
    private readonly int[] size;

    public SceneWindow(SceneGrid scene)
    {
        this.scene = scene;
        int[] data = scene.Blur.DataSize;
        rims = [.. data.Zip(scene.Blur.PsfSize, (length, psf) => Math.Min(psf / 2, Math.Max(UsualRim, length / LengthsPerRim)))];
        size = [.. data.Zip(rims, (length, rim) => length + (2 * rim))];
        Grid = size[1] == 1 ? new PlaneGrid(1, size[0], size[2]) : new PlaneGrid(size[0], size[1], size[2]);
    }

    public PlaneGrid Grid { get; }

    /// <summary>Copies the window out of a plane of the scene.</summary>
    public void Read(FloatBuffer source, float[] target) =>
        Grid.ForEachLine(1, line =>
        {
            ReadOnlySpan<float> whole = LineOf(source, line);
            Span<float> part = Grid.Line(target, line);
            whole[^rims[2]..].CopyTo(part);
            whole[..(part.Length - rims[2])].CopyTo(part[rims[2]..]);
        });

    /// <summary>Copies it back.</summary>
    public void Write(float[] source, FloatBuffer target) =>
        Grid.ForEachLine(1, line =>
        {
            ReadOnlySpan<float> part = Grid.Line(source, line);
            Span<float> whole = LineOf(target, line);
            part[..rims[2]].CopyTo(whole[^rims[2]..]);
            part[rims[2]..].CopyTo(whole);
        });

    private Span<float> LineOf(FloatBuffer plane, int line)
    {
        int Wrapped(int axis, int index) => (index - rims[axis] + scene.Size[axis]) % scene.Size[axis];

        (int layer, int row) = Math.DivRem(line, size[1]);
        return scene.Line(plane, (Wrapped(0, layer) * scene.Size[1]) + Wrapped(1, row));
    }
}
