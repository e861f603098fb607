// Verifies a small solver, plants a bug in it, and shows the counterexample.
using TensorKaczmarz;
using TensorKaczmarz.Verification;

Console.WriteLine("Conjugate gradients, with the true transpose:");
LawReport right = SolverLaws.Check((a, b) => ConjugateGradients(a, a.Transpose(), b));
Console.WriteLine(right);

// The bug transposes each frontal slice, but forgets to reverse their order. Depths 1 and 2 cannot show it.
Console.WriteLine("\nThe same, with a transpose that keeps the order of the frontal slices:");
LawReport wrong = SolverLaws.Check((a, b) => ConjugateGradients(a, SlicewiseTranspose(a), b));
Console.WriteLine(wrong);

return right.Passed && !wrong.Passed ? 0 : 1;

static Tensor3 SlicewiseTranspose(Tensor3 a) => Tensor3.Create(a.Columns, a.Rows, a.Depth, (i, j, k) => a[j, i, k]);

static Tensor3 ConjugateGradients(Tensor3 a, Tensor3 transpose, Tensor3 b)
{
    var x = new Tensor3(a.Columns, b.Columns, a.Depth);
    Tensor3 residual = b;
    Tensor3 direction = transpose * residual;
    double gradientNorm = direction.FrobeniusNorm();
    double target = 1e-10 * gradientNorm;
    for (int step = 0; step < 500 && gradientNorm > target; step++)
    {
        Tensor3 image = a * direction;
        double length = Math.Pow(gradientNorm / image.FrobeniusNorm(), 2);
        x += length * direction;
        residual -= length * image;

        Tensor3 gradient = transpose * residual;
        double growth = gradient.FrobeniusNorm() / gradientNorm;
        direction = gradient + (growth * growth * direction);
        gradientNorm = gradient.FrobeniusNorm();
    }

    return x;
}
