namespace TensorKaczmarz;

/// <summary>What was found when a picture's blur was looked for. Saved models store these numbers.</summary>
public enum BlurVerdict
{
    /// <summary>One PSF explains the whole picture.</summary>
    Blurred = 0,

    /// <summary>The picture is sharp, at least where it has most detail.</summary>
    Sharp = 1,

    /// <summary>No one PSF explains it: it is sharp already, or blurred only in part.</summary>
    Unexplained = 2,

    /// <summary>It is too small, too plain or too noisy to tell.</summary>
    TooLittleDetail = 3,
}
