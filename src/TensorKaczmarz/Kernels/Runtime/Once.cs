namespace TensorKaczmarz.Kernels;

/// <summary>
/// A value that is made when it is first needed, by one thread. Unlike <see cref="Lazy{T}"/> it does not remember a failure,
/// so one caller's cancellation or interrupt cannot spoil an object that outlives the call.
/// </summary>
internal sealed class Once<T>(Func<T> make)
{
    private readonly Lock gate = new();
    private volatile bool isMade;
    private T? value;

    public T Value
    {
        get
        {
            if (!isMade)
            {
                Make();
            }

            return value!;
        }
    }

    private void Make()
    {
        lock (gate)
        {
            if (!isMade)
            {
                value = make();
                isMade = true;
            }
        }
    }
}
