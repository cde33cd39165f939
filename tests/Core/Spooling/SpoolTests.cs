using AbemCluster.Spooling;

namespace AbemCluster.Tests.Core.Spooling;

public sealed class SpoolTests
{
    /// <summary>Most of each array lies in a file, in pieces that end within an item.</summary>
    [Fact]
    public void SlicesAndPlacesOfASpooledArrayAreThoseOfAPlainOne() => Seeded.ForAll(5, random =>
        {
            double[] plain = [.. Enumerable.Range(0, random.Next(300_000, 600_000)).Select(_ => random.NextDouble())];
            var spooled = new SpooledArray<double>(
                Spool.Of(plain.Spooled().Bytes.Pieces(random.Next(1000, 2_000_000)))
            );
            int cut = random.Next(plain.Length);
            int[] places = [.. random.Some(plain.Length, 1e-3).Reverse(), .. (cut..plain.Length).Indices(), cut];

            Assert.True(plain.SequenceEqual(spooled));
            Assert.True(
                plain.SequenceEqual(
                    new[] { spooled[..cut], spooled[cut..cut], spooled[cut..plain.Length] }.Join().ToArray()
                )
            );
            Assert.True(places.Select(place => plain[place]).SequenceEqual(spooled.At(places)));
        });

    [Fact]
    public void OnlyTheFirstPieceStaysInMemory()
    {
        var spool = new Spool();
        WeakReference[] pieces = [.. Enumerable.Range(0, 4).Select(Add)];

        GC.Collect();

        Assert.Equal([true, false, false, false], pieces.Select(piece => piece.IsAlive));
        Assert.Equal([0, 1, 2, 3], spool.Parcel.Pieces().Select(piece => piece.Span[^1]));

        WeakReference Add(int number)
        {
            byte[] piece = [.. Enumerable.Repeat((byte)number, Parcel.PieceBytes)];
            spool.Add(piece);
            return new(piece);
        }
    }
}
