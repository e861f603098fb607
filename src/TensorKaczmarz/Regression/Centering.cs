namespace TensorKaczmarz.Regression;

/// <summary>Which means are removed from the examples before a fit, and so which offsets the model has.</summary>
internal enum Centering
{
    /// <summary>None: the model is input∗X.</summary>
    None,

    /// <summary>One for each channel, as suits windows that are cut anywhere from a recording.</summary>
    Channels,

    /// <summary>One for each sample of each channel, which gives an intercept for each output value.</summary>
    Values,
}
