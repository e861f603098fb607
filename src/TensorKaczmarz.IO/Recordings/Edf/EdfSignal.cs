namespace TensorKaczmarz.IO;

/// <summary>The header fields of one signal, which may be a signal of annotations.</summary>
internal sealed record EdfSignal(string Label, string Unit, EdfScale Scale, int SamplesPerRecord)
{
    public string Transducer { get; init; } = "";

    public string Prefiltering { get; init; } = "";

    public string Reserved { get; init; } = "";

    public bool IsAnnotations => EdfKind.IsAnnotationLabel(Label);

    public static EdfSignal[] ReadAll(EdfFields fields, int count)
    {
        string[] labels = fields.Next(16, count);
        string[] transducers = fields.Next(80, count);
        string[] units = fields.Next(8, count);
        string[] physicalMins = fields.Next(8, count);
        string[] physicalMaxes = fields.Next(8, count);
        string[] digitalMins = fields.Next(8, count);
        string[] digitalMaxes = fields.Next(8, count);
        string[] prefilterings = fields.Next(80, count);
        string[] sampleCounts = fields.Next(8, count);
        string[] reserved = fields.Next(32, count);

        var signals = new EdfSignal[count];
        for (int i = 0; i < count; i++)
        {
            var scale = new EdfScale(physicalMins[i], physicalMaxes[i], digitalMins[i], digitalMaxes[i]);
            if (!EdfKind.IsAnnotationLabel(labels[i]))
            {
                scale.RequireNumbers(labels[i]);
            }

            int samples = EdfFields.Whole(sampleCounts[i], $"the samples of '{labels[i]}' in a record", least: 0);
            signals[i] = new EdfSignal(labels[i], units[i], scale, samples)
            {
                Transducer = transducers[i],
                Prefiltering = prefilterings[i],
                Reserved = reserved[i],
            };
        }

        return signals;
    }
}
