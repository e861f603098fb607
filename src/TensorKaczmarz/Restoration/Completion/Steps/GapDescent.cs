using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Lowers xᵀ·A·x by conjugate gradients, over the gaps alone.</summary>
internal static class GapDescent
{
    // The residual's square has then fallen to round-off.
    private const double Finished = 1e-24;

    /// <param name="guess">The start, which is not changed.</param>
    /// <param name="grid">Its gaps.</param>
    /// <param name="iterations">How many steps to take.</param>
    /// <param name="addProduct">Adds A times its first argument to its second.</param>
    /// <param name="preconditioner">M, or null for the identity.</param>
    public static double[] Run(
        double[] guess,
        GapGrid grid,
        int iterations,
        Action<double[], double[]> addProduct,
        HolePreconditioner? preconditioner = null
    )
    {
        double[] x = [.. guess];
        var residual = new double[x.Length];
        var direction = new double[x.Length];
        var product = new double[x.Length];
        void MultiplyOnGaps(double[] vector)
        {
            Cancellation.Check();
            Array.Clear(product);
            addProduct(vector, product);
            ClearKnown(product, grid.IsGap);
        }

        // z = M·r
        double[] steered = preconditioner is null ? residual : new double[x.Length];
        double Steer()
        {
            if (preconditioner is not null)
            {
                preconditioner.Apply(residual, steered);
                ClearKnown(steered, grid.IsGap);
            }

            return Entrywise.Dot(residual, steered);
        }

        // r = −A·x and p = z
        MultiplyOnGaps(x);
        Entrywise.Add(residual, product, -1);
        double size = Steer();
        steered.CopyTo(direction, 0);
        double enough = Finished * size;
        for (int iteration = 0; iteration < iterations && size > enough; iteration++)
        {
            MultiplyOnGaps(direction);
            double curvature = Entrywise.Dot(direction, product);
            if (curvature <= 0)
            {
                break;
            }

            // x += α·p and r −= α·A·p, with α = rᵀz / pᵀAp
            Entrywise.Add(x, direction, size / curvature);
            Entrywise.Add(residual, product, -size / curvature);

            // p = z + β·p, with β the growth of rᵀz
            double next = Steer();
            Turn(direction, next / size, steered);
            size = next;
        }

        return x;
    }

    // Without a branch, which scattered gaps would make unpredictable.
    [MethodImpl(Simd.Hot)]
    private static void ClearKnown(double[] values, bool[] isGap)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= Unsafe.BitCast<bool, byte>(isGap[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Turn(double[] direction, double kept, double[] steered)
    {
        for (int i = 0; i < direction.Length; i++)
        {
            direction[i] = steered[i] + (kept * direction[i]);
        }
    }
}
