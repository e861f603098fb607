using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.ML;

/// <summary>Copies a value that its source may overwrite or dispose of when it moves to the next row.</summary>
internal static class LastingCopy<T>
{
    // It is known by name, since its package brings native libraries that other users should not need.
    private const string ImageType = "Microsoft.ML.Data.MLImage";

    /// <summary>Null for a type whose values last as they are.</summary>
    public static readonly Func<T, T>? Make = Choose();

    private static Func<T, T>? Choose()
    {
        if (typeof(T).FullName == ImageType)
        {
            return ImageCopier();
        }

        Func<ReadOnlyMemory<char>, ReadOnlyMemory<char>> copyText = CopyText;
        return copyText as Func<T, T>;
    }

    private static ReadOnlyMemory<char> CopyText(ReadOnlyMemory<char> text) =>
        MemoryMarshal.TryGetString(text, out _, out _, out _) ? text : text.ToString().AsMemory();

    // MLImage.CreateFromPixels(image.Width, image.Height, image.PixelFormat, image.Pixels). Plain reflection cannot pass a span.
    private static Func<T, T> ImageCopier()
    {
        ParameterExpression image = Expression.Parameter(typeof(T));
        string[] parts = ["Width", "Height", "PixelFormat", "Pixels"];
        Expression[] arguments = [.. parts.Select(part => Expression.Property(image, part))];
        MethodCallExpression created = Expression.Call(typeof(T), "CreateFromPixels", typeArguments: null, arguments);
        Func<T, T> copyPixels = Expression.Lambda<Func<T, T>>(created, image).Compile();
        PropertyInfo tag = typeof(T).GetProperty("Tag")!;
        return original =>
        {
            if (original is null)
            {
                return original;
            }

            T copy = copyPixels(original);
            tag.SetValue(copy, tag.GetValue(original));
            return copy;
        };
    }
}
