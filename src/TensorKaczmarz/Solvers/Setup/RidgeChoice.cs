namespace TensorKaczmarz.Solvers;

/// <summary>
/// The ridge of one system. One that comes from the data costs an SVD, so it is chosen when it is first needed.
/// </summary>
internal sealed class RidgeChoice
{
    // An unasked ridge needs a condition number above the first of these, and a plain ‖X‖² above the second times its own.
    // Lower values would damp more noise, but would bias more solutions that were sound.
    private const double HarmlessCondition = 30;
    private const double NoticeableChange = 1.05;

    private readonly ScaledSystem system;
    private readonly Ridge setting;
    private readonly Lazy<double> damping;

    public RidgeChoice(ScaledSystem system, Ridge setting)
    {
        this.system = system;
        this.setting = setting;
        damping = new Lazy<double>(ChooseDamping);
    }

    /// <summary>√λ in the scaled problem.</summary>
    public double Damping => damping.Value;

    /// <summary>λ in the caller's units.</summary>
    public Ridge Chosen => setting.Rule == RidgeRule.Given ? setting : ToGivenUnits(Damping * Damping);

    // The values in one lateral slice of B.
    private double Observations => (double)system.B.Rows * system.B.Depth;

    /// <summary>
    /// A λ in the caller's units, but only where plain least squares would amplify the noise:
    /// A is ill-conditioned, and the ridge changes X noticeably. Otherwise none.
    /// </summary>
    public Ridge ChooseIfNeeded()
    {
        RidgePath path = TracePath("Give the ridge.");
        double lambda = path.Condition > HarmlessCondition ? path.CrossValidated(Observations) : 0;
        bool changesX = path.SquaredSolution(0) > NoticeableChange * path.SquaredSolution(lambda);
        return changesX ? ToGivenUnits(lambda) : Ridge.None;
    }

    private double ChooseDamping()
    {
        if (setting.Rule == RidgeRule.Given)
        {
            return Math.ScaleB(setting.Damping, -system.AScale.Exponent);
        }

        RidgePath path = TracePath("Give the ridge, or give the noise and solve with cgls.");
        double lambda = setting.Rule == RidgeRule.Discrepancy ? ByDiscrepancy(path) : path.CrossValidated(Observations);
        return Math.Sqrt(lambda);
    }

    // The largest λ that leaves a residual no larger than the noise.
    private double ByDiscrepancy(RidgePath path)
    {
        double squaredNoise = system.SquaredNoise(setting.Value);
        return path.Largest(0, lambda => path.SquaredResidual(lambda) <= squaredNoise);
    }

    private RidgePath TracePath(string adviceIfTooLarge)
    {
        Tensor3 a = system.DenseA("A ridge from the data", adviceIfTooLarge);
        return new RidgePath(a, system.B, system.AScale.Largest);
    }

    private Ridge ToGivenUnits(double lambda) => Ridge.Scaled(lambda, system.AScale.Exponent);
}
