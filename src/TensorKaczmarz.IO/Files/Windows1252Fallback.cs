using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Reads each byte that is not valid UTF-8 as Windows-1252, so that no first pass over the file is needed.</summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    private const int LongestUtf8Sequence = 4;

    private static readonly Lazy<Encoding> CodePage = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    public bool WasUsed { get; private set; }

    public override int MaxCharCount => LongestUtf8Sequence;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement(this);

    private sealed class Replacement(Windows1252Fallback owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            text = CodePage.Value.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar()
        {
            if (Remaining == 0)
            {
                return '\0';
            }

            char letter = text[next];
            next++;
            return letter;
        }

        public override bool MovePrevious()
        {
            if (next == 0)
            {
                return false;
            }

            next--;
            return true;
        }
    }
}
