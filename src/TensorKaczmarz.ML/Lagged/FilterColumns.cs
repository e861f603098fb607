namespace TensorKaczmarz.ML;

/// <summary>The columns that a lagged filter was fitted on.</summary>
/// <param name="Inputs">Those that it filters.</param>
/// <param name="Labels">Those that it predicts.</param>
/// <param name="Group">The one that marks recordings, if any.</param>
internal sealed record FilterColumns(ColumnLayout[] Inputs, ColumnLayout[] Labels, string? Group)
{
    public int[] InputWidths => [.. Inputs.Select(column => column.Width)];

    /// <summary>Where each label column starts among their channels, and where the last one ends.</summary>
    public int[] LabelStarts =>
        [.. Enumerable.Range(0, Labels.Length + 1).Select(count => Labels.Take(count).Sum(label => label.Width))];

    public string[] InputChannels => ChannelsOf(Inputs);

    public string[] LabelChannels => ChannelsOf(Labels);

    public static FilterColumns Read(PayloadReader reader, int inputChannels, int labelChannels)
    {
        ColumnLayout[] inputs = reader.ReadList(() => ColumnLayout.Read(reader));
        ColumnLayout[] labels = reader.ReadList(() => ColumnLayout.Read(reader));
        string group = reader.ReadText();

        bool areColumns = inputs.Concat(labels).All(column => column.Name != "" && column.HoldsChannelsOf(1));
        bool inputsFit = inputs.Sum(column => (long)column.Width) == inputChannels;
        bool labelsFit = labels.Sum(column => (long)column.Width) == labelChannels;
        PayloadReader.Require(areColumns && inputsFit && labelsFit, "the filter's columns");
        return new FilterColumns(inputs, labels, group == "" ? null : group);
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteList(Inputs, column => column.Write(writer));
        writer.WriteList(Labels, column => column.Write(writer));
        writer.WriteText(Group ?? "");
    }

    public bool Matches(FilterColumns other) =>
        Inputs.SequenceEqual(other.Inputs) && Labels.SequenceEqual(other.Labels) && Group == other.Group;

    public override string ToString()
    {
        string groups = Group is null ? "" : $" by {Group}";
        return $"{string.Join(", ", Inputs.AsEnumerable())} to {string.Join(", ", Labels.AsEnumerable())}{groups}";
    }

    private static string[] ChannelsOf(ColumnLayout[] columns)
    {
        static string NameOf(ColumnLayout column, int slot) => column.IsVector ? $"{column.Name}[{slot}]" : column.Name;
        return [.. columns.SelectMany(column => Enumerable.Range(0, column.Width).Select(slot => NameOf(column, slot)))];
    }
}
