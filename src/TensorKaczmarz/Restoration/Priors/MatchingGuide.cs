using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// What a round of <see cref="PatchRefinement"/> matches patches on. Matching on the pilot would only confirm it, so the guide
/// leans away from that. And it stresses coarse shading, which the blur has left surer than the detail.
/// </summary>
internal static class MatchingGuide
{
    // Fitted with the numbers of PatchRounds.
    private const float FittedLean = 0.6f;
    private const float FittedShading = 0.4f;
    private const int FittedReach = 3;

    /// <summary>guide = input + lean·(input − pilot) + shading·(the pilot's mean over a square within each slice)</summary>
    public static void Write(PlaneGrid grid, float[] input, float[] pilot, float[] guide) =>
        Workers.For(grid.Lines, 20.0 * grid.Points, 0, (_, line) => WriteLine(grid, input, pilot, guide, line));

    [MethodImpl(Simd.Hot)]
    private static void WriteLine(PlaneGrid grid, float[] input, float[] pilot, float[] guide, int line)
    {
        const float PerPoint = FittedShading / ((2 * FittedReach) + 1) / ((2 * FittedReach) + 1);
        using Arena arena = Arena.Borrow();
        Span<float> columns = arena.Floats(grid.Width).Span[..grid.Width];
        columns.Clear();
        int row = line % grid.Height;
        for (int down = -FittedReach; down <= FittedReach; down++)
        {
            ReadOnlySpan<float> near = grid.Line(pilot, line - row + Math.Clamp(row + down, 0, grid.Height - 1));
            for (int x = 0; x < columns.Length; x++)
            {
                columns[x] += near[x];
            }
        }

        int start = line * grid.Stride;
        for (int x = 0; x < columns.Length; x++)
        {
            float square = 0;
            for (int across = -FittedReach; across <= FittedReach; across++)
            {
                square += columns[Math.Clamp(x + across, 0, columns.Length - 1)];
            }

            int at = start + x;
            guide[at] = input[at] + (FittedLean * (input[at] - pilot[at])) + (PerPoint * square);
        }
    }
}
