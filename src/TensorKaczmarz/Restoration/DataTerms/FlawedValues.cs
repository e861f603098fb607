using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Makes a sum of squares ignore what is missing, and take what is clipped as a limit. At each flaw, y becomes the allowed value
/// that is nearest to the point t of the proximal step, and so pulls only if t is on the wrong side of a limit.
/// A flaw belongs to a channel and the planes hold components, but the rotation between them is orthogonal.
/// </summary>
internal sealed class FlawedValues(SceneGrid grid, Observation source, FloatBuffer[] observed)
{
    /// <summary>Moves y at the flaws of a line of the data, and a target with it by twice the pull.</summary>
    /// <param name="line">Of the data.</param>
    /// <param name="state">t</param>
    /// <param name="target">2v − t, which was made with the old y.</param>
    /// <param name="pull">Along the line.</param>
    [MethodImpl(Simd.Hot)]
    public void Follow(int line, FloatBuffer[] state, FloatBuffer[] target, ReadOnlySpan<float> pull)
    {
        int first = line * grid.Blur.DataSize[2];
        int start = grid.DataStart(line);
        foreach (ref readonly Flaw flaw in source.Flaws.On(line))
        {
            int x = flaw.Point - first;
            ReadOnlySpan<float> shares = source.SharesOf(flaw.Channel);
            float t = 0;
            float y = 0;
            for (int component = 0; component < shares.Length; component++)
            {
                t += shares[component] * state[component].Span[start + x];
                y += shares[component] * observed[component].Span[start + x];
            }

            float allowed = flaw.Kind switch
            {
                FlawKind.AtLeast or FlawKind.Glare => Math.Max(t, source.Scaled(flaw.StandIn, flaw.Channel, line, x)),
                FlawKind.AtMost => Math.Min(t, source.Scaled(flaw.StandIn, flaw.Channel, line, x)),
                _ => t,
            };
            for (int component = 0; component < shares.Length; component++)
            {
                float move = shares[component] * (allowed - y);
                observed[component].Span[start + x] += move;
                target[component].Span[start + x] += 2 * pull[x] * move;
            }
        }
    }
}
