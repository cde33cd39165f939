using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>The arrays of a legacy VTK file. Each follows a line of text; binary ones are big-endian.</summary>
internal sealed class LegacyArrays(Scanner file)
{
    public double[] Read(string typeName, long count)
    {
        var type = NumberType.Named(typeName, bigEndian: true);
        BeginData();
        var values = new double[file.Announced(count, "values", file.IsBinary ? type.Size : 2)];
        foreach (ref double value in values.AsSpan())
        {
            value = type.Read(file);
        }

        return values;
    }

    public void Skip(string typeName, long count)
    {
        if (typeName is "string" or "utf8_string" or "variant")
        {
            file.SkipLine();
            for (int left = file.Announced(count, "texts"); left > 0; left--)
            {
                SkipText(file.IsBinary && typeName != "variant");
            }

            return;
        }

        var type = NumberType.Named(typeName == "bit" ? "char" : typeName, bigEndian: true);
        BeginData();
        type.Skip(file, file.Announced(typeName == "bit" && file.IsBinary ? (count + 7) / 8 : count, "values"));
    }

    /// <summary>Version 5 has offsets and nodes apart; before that, each cell's length came before its nodes.</summary>
    public VtkCells ReadCells()
    {
        var (count, size) = (file.Announced(file.Integer(), "cells"), file.Integer());
        file.SkipLine();
        if (file.Accept("offsets"))
        {
            double[] offsets = Read(file.Word().Lower(), count);
            if (NextKeyword() != "connectivity")
            {
                throw file.AtEnd ? FileWindow.CutOff() : file.Error("expected 'CONNECTIVITY' after the offsets.");
            }

            double[] connectivity = Read(file.Word().Lower(), size);
            return offsets is [] or [0] || (offsets[0] == 0 && offsets[^1] == size)
                ? new(connectivity, offsets is [] ? [] : offsets[1..])
                : throw file.Error($"the offsets must run from 0 to {size}.");
        }

        var type = new NumberType(NumberKind.Signed, 4, BigEndian: true);
        int total = file.Announced(size, "numbers for cells", file.IsBinary ? type.Size : 2),
            end = 0;
        var (nodes, ends) = (new double[Math.Max(total - count, 0)], new double[Math.Min(count, total)]);
        for (int cell = 0; cell < count; cell++)
        {
            double length = type.Read(file);
            if (cell == ends.Length || length < 0 || length > nodes.Length - end)
            {
                throw file.Error($"cell {cell} does not fit in the {size} numbers that are announced.");
            }

            for (ends[cell] = end + length; end < ends[cell]; end++)
            {
                nodes[end] = type.Read(file);
            }
        }

        return new(nodes, ends);
    }

    /// <summary>Passes over metadata, which may follow any array and end at an empty line.</summary>
    public string NextKeyword()
    {
        file.SkipComments();
        string keyword = file.TryKeyword();
        for (; keyword == "metadata"; keyword = file.TryKeyword())
        {
            do
            {
                file.SkipLine();
            } while (!file.RestOfLine().Trim(" \t"u8).IsEmpty);
        }

        return keyword;
    }

    private void BeginData()
    {
        if (file.IsBinary)
        {
            file.SkipLine();
        }
    }

    /// <summary>A binary text begins with its length, whose two highest bits say how long that is.</summary>
    private void SkipText(bool binary)
    {
        if (!binary)
        {
            file.SkipLine();
            return;
        }

        byte first = file.Bytes(1)[0];
        long length = first & 0x3F;
        foreach (byte next in file.Bytes((8 >> (first >> 6)) - 1))
        {
            length = (length << 8) | next;
        }

        file.SkipBytes(length);
    }
}
