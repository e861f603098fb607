// Writes a copy of an assembly in which the named types and members are public. Only the compiler ever sees the copy.
//   Publicizer INPUT.dll OUTPUT.dll Type Type.Member ...
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

byte[] image = File.ReadAllBytes(args[0]);
using var reader = new PEReader(new MemoryStream([.. image]));
MetadataReader metadata = reader.GetMetadataReader();
HashSet<string> wanted = [.. args[2..]],
    found = [];

foreach (TypeDefinitionHandle handle in metadata.TypeDefinitions)
{
    TypeDefinition type = metadata.GetTypeDefinition(handle);
    string name = metadata.GetString(type.Name);
    if (!type.IsNested)
    {
        SetAccess(name, TableIndex.TypeDef, handle, 0, (int)TypeAttributes.Public);
    }

    // ECMA-335, II.22: a method's flags follow its RVA and its implementation flags; a type's and a field's come first.
    foreach (MethodDefinitionHandle method in type.GetMethods())
    {
        string member = metadata.GetString(metadata.GetMethodDefinition(method).Name);
        SetAccess($"{name}.{member}", TableIndex.MethodDef, method, 6, (int)MethodAttributes.Public);
    }

    foreach (FieldDefinitionHandle field in type.GetFields())
    {
        string member = metadata.GetString(metadata.GetFieldDefinition(field).Name);
        SetAccess($"{name}.{member}", TableIndex.Field, field, 0, (int)FieldAttributes.Public);
    }
}

if (!found.SetEquals(wanted))
{
    Console.Error.WriteLine($"{args[0]} no longer has: {string.Join(", ", wanted.Except(found))}");
    return 1;
}

Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(args[1]))!);
File.WriteAllBytes(args[1], image);
return 0;

void SetAccess(string name, TableIndex table, EntityHandle row, int flagsOffset, int access)
{
    const int AccessMask = 7;
    if (wanted.Contains(name))
    {
        int at =
            reader.PEHeaders.MetadataStartOffset
            + metadata.GetTableMetadataOffset(table)
            + ((MetadataTokens.GetRowNumber(row) - 1) * metadata.GetTableRowSize(table))
            + flagsOffset;
        image[at] = (byte)((image[at] & ~AccessMask) | access);
        found.Add(name);
    }
}
