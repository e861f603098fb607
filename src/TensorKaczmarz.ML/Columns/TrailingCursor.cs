using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>The source's rows as the caller sees them, in step with the new values and behind the source's own cursor.</summary>
internal sealed class TrailingCursor(LookAhead rows, IStreamedValues values) : DataViewRowCursor
{
    private long position = -1;
    private bool ended;
    private bool failed;

    public override DataViewSchema Schema => rows.Source.Schema;

    public override long Position => position;

    public override long Batch => 0;

    public override bool MoveNext()
    {
        // A row that was refused is held but has no new values, so going on would pair each later row with the wrong ones.
        if (failed)
        {
            throw new InvalidOperationException("This cursor cannot move on after an error. Open a new one.");
        }

        if (ended)
        {
            return false;
        }

        failed = true;
        ended = !values.MoveNext();
        failed = false;
        if (ended)
        {
            position = -1;
            return false;
        }

        rows.Release();
        position++;
        return true;
    }

    public override ValueGetter<DataViewRowId> GetIdGetter() => rows.IdGetter;

    public override bool IsColumnActive(DataViewSchema.Column column) => rows.Holds(column);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => rows.GetterOf<TValue>(column);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            rows.Source.Dispose();
        }

        base.Dispose(disposing);
    }
}
