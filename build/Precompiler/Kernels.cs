using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Precompiler;

/// <summary>The methods that are marked AggressiveOptimization. The runtime never replaces their precompiled code.</summary>
internal static class Kernels
{
    private const MethodImplAttributes Mark = MethodImplAttributes.AggressiveOptimization;

    // Their jobs take seconds, so they gain nothing from a quick start, and would lose by any flaw in the precompiled code.
    private static readonly string[] LongRunning = ["TensorKaczmarz.Restoration", "TensorKaczmarz.Regression"];

    /// <summary>The rows, in the table of methods, of the kernels that run as fast when they are precompiled.</summary>
    public static int[] WorthPrecompiling(byte[] image)
    {
        using var reader = new PEReader(new MemoryStream(image));
        MetadataReader metadata = reader.GetMetadataReader();
        byte[][] slowCalls = [.. JitOnlyMethods(metadata).Select(CallOf)];

        bool MakesSlowCall(MethodDefinitionHandle method)
        {
            int address = metadata.GetMethodDefinition(method).RelativeVirtualAddress;
            byte[] code = address == 0 ? [] : reader.GetMethodBody(address).GetILBytes()!;
            return slowCalls.Any(call => code.AsSpan().IndexOf(call) >= 0);
        }

        // A whole type is passed over, since its kernels inline its other methods.
        IEnumerable<int> rows =
            from method in metadata.MethodDefinitions
            group method by OutermostType(metadata, method) into type
            let space = metadata.GetString(metadata.GetTypeDefinition(type.Key).Namespace)
            where !LongRunning.Contains(space) && !type.Any(MakesSlowCall)
            from method in type
            where metadata.GetMethodDefinition(method).ImplAttributes.HasFlag(Mark)
            select MetadataTokens.GetRowNumber(method);
        return [.. rows];
    }

    /// <summary>A copy of an assembly, with the mark set or cleared on these rows.</summary>
    public static byte[] WithMarks(byte[] image, int[] rows, bool marked)
    {
        using var reader = new PEReader(new MemoryStream(image));
        MetadataReader metadata = reader.GetMetadataReader();
        int table = reader.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset(TableIndex.MethodDef);
        byte[] copy = [.. image];
        foreach (int row in rows)
        {
            // ECMA-335, II.22.26: the implementation flags follow a method's four bytes of RVA.
            Span<byte> field = copy.AsSpan(table + ((row - 1) * metadata.GetTableRowSize(TableIndex.MethodDef)) + 4);
            var flags = (MethodImplAttributes)BinaryPrimitives.ReadUInt16LittleEndian(field);
            BinaryPrimitives.WriteUInt16LittleEndian(field, (ushort)(marked ? flags | Mark : flags & ~Mark));
        }

        return copy;
    }

    // A generic method is called through one of its instances.
    private static IEnumerable<EntityHandle> JitOnlyMethods(MetadataReader metadata)
    {
        EntityHandle[] members = [.. metadata.MemberReferences.Where(member => IsJitOnly(metadata, member))];
        IEnumerable<EntityHandle> instances =
            from row in Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.MethodSpec))
            let instance = MetadataTokens.MethodSpecificationHandle(row)
            where members.Contains(metadata.GetMethodSpecification(instance).Method)
            select (EntityHandle)instance;
        return members.Concat(instances);
    }

    // The result of MultiplyAddEstimate or MinNative depends on the processor, so only the JIT makes it one instruction.
    private static bool IsJitOnly(MetadataReader metadata, MemberReferenceHandle member)
    {
        string name = metadata.GetString(metadata.GetMemberReference(member).Name);
        return name.EndsWith("Estimate", StringComparison.Ordinal) || name.EndsWith("Native", StringComparison.Ordinal);
    }

    private static byte[] CallOf(EntityHandle member) =>
        [(byte)ILOpCode.Call, .. BitConverter.GetBytes(MetadataTokens.GetToken(member))];

    private static TypeDefinitionHandle OutermostType(MetadataReader metadata, MethodDefinitionHandle method)
    {
        TypeDefinitionHandle type = metadata.GetMethodDefinition(method).GetDeclaringType();
        while (metadata.GetTypeDefinition(type).IsNested)
        {
            type = metadata.GetTypeDefinition(type).GetDeclaringType();
        }

        return type;
    }
}
