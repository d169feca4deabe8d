using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoRepositories.UnitTests.Mapping;

namespace MongoRepositories.UnitTests.Differential;

/// <summary>The reader that works on a reply's bytes, against slower routes to the same object.</summary>
public class FastReaderTests
{
    private const string Refused = "Refused: ";

    private static readonly IBsonSerializer<Parcel> Fast = Mapper.Default.Template.GetSerializer<Parcel>();

    [Test]
    public void It_reads_what_the_class_map_reads()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var bytes = new Documents(seed).Next().ToBson();

            Assert.That(Outcome(bytes), Is.EqualTo(BsonSerializer.Deserialize<Parcel>(bytes).ToString()), $"Seed {seed}");
            Assert.That(Mapper.Default.Read<Summary>(bytes), Is.EqualTo(BsonSerializer.Deserialize<Summary>(bytes)), $"Seed {seed}");
        }
    }

    [Test]
    public void With_values_of_any_type_it_gives_the_plain_readers_object_or_refuses_the_same_element()
    {
        var refusals = 0;
        for (var seed = 0; seed < 1_500; seed++)
        {
            var document = new Documents(seed).Next(mistypedShare: 0.06);
            var outcome = Outcome(document.ToBson());
            try
            {
                Assert.That(outcome, Is.EqualTo(PlainReader.Read(document).ToString()), $"Seed {seed}");
            }
            catch (PlainReader.Refusal refusal)
            {
                refusals++;
                Assert.That(outcome, Does.StartWith(Refused).And.Contain($"at element '{refusal.Message}':"), $"Seed {seed}");
            }

            Assert.That(Outcome(new BsonDocumentReader(document)), Is.EqualTo(outcome), $"Seed {seed}, from a BsonDocument");
        }

        Assert.That(refusals, Is.InRange(300, 1_200));
    }

    [Test]
    public void A_damaged_document_is_refused_exactly_when_the_plain_route_refuses_it()
    {
        var (refusals, differences) = (0, new List<string>());
        for (var seed = 0; seed < Rounds; seed++)
        {
            var bytes = new Documents(seed).NextDamaged();
            var (outcome, plain) = (Outcome(bytes), Plainly(bytes));
            refusals += plain is null ? 1 : 0;
            if (plain is null ? !outcome.StartsWith(Refused, StringComparison.Ordinal) : outcome != plain)
            {
                differences.Add($"Seed {seed} gave {outcome}, not {plain ?? "a refusal"}");
            }
        }

        Assert.That(differences, Is.Empty, string.Join('\n', differences.Take(20)));
        Assert.That(refusals, Is.InRange(Rounds / 4, Rounds * 9 / 10));
    }

    [Test]
    public void Damage_among_skipped_elements_gives_the_plain_routes_object_or_a_MappingException()
    {
        var (summaries, compared) = (Mapper.Default.Template.GetSerializer<Summary>(), 0);
        for (var seed = 0; seed < Rounds; seed++)
        {
            var bytes = new Documents(seed).NextDamaged();
            var outcome = Outcome(summaries, InOnePiece(bytes));
            if (Plainly(bytes) is not null)
            {
                compared++;
                var parcel = PlainReader.Read(bytes);
                Assert.That(outcome, Is.EqualTo(new Summary(parcel.Name, parcel.Open).ToString()), $"Seed {seed}");
            }
        }

        Assert.That(compared, Is.GreaterThan(Rounds / 10));
    }

    [Test]
    public void A_document_cut_off_at_any_byte_is_a_MappingException([Range(0, 2)] int seed)
    {
        var bytes = new Documents(seed).Next().ToBson();
        for (var length = 0; length < bytes.Length; length++)
        {
            Assert.That(Outcome(bytes[..length]), Does.StartWith(Refused), $"Cut to {length}");
            Assert.That(Outcome(InChunks(bytes[..length], 16)), Does.StartWith(Refused), $"Cut to {length}, in chunks");
        }
    }

    [Test]
    public void A_length_that_cannot_be_true_is_a_MappingException([Values(int.MinValue, -1, 0, 4, 6, int.MaxValue)] int length) =>
        Assert.That(Outcome([.. BitConverter.GetBytes(length), 0]), Does.StartWith(Refused).And.Contain("not well-formed"));

    [Test]
    public void A_reply_split_across_buffers_gives_the_same_rows_and_errors([Values(1, 2, 3, 7, 64, 257, 4_096, 1 << 20)] int chunkSize)
    {
        var source = new Documents(chunkSize);
        var documents = Enumerable.Range(0, 100).Select(_ => source.Next(mistypedShare: 0.02)).ToList();
        documents[50]["name"] = new string('é', 40_000);
        using var reader = InChunks(new BsonDocument("batch", new BsonArray(documents)).ToBson(), chunkSize);
        List<string> rows = [];

        reader.ReadStartDocument();
        reader.ReadStartArray();
        while (reader.ReadBsonType() != BsonType.EndOfDocument)
        {
            rows.Add(Outcome(reader));
        }

        reader.ReadEndArray();
        reader.ReadEndDocument();
        Assert.That(rows, Is.EqualTo(documents.Select(document => Outcome(document.ToBson()))));
        Assert.That(rows.Count(row => row.StartsWith(Refused, StringComparison.Ordinal)), Is.InRange(1, 60));
    }

    [Test]
    public void Documents_that_follow_each_other_are_read_in_turn([Values] bool inFile)
    {
        var documents = Enumerable.Range(0, 3).Select(seed => new Documents(seed).Next().ToBson()).ToList();
        byte[] all = [.. documents.SelectMany(bytes => bytes)];
        using var reader = inFile ? new BsonBinaryReader(new MemoryStream(all)) : InOnePiece(all);

        Assert.That(documents.ConvertAll(_ => Outcome(reader)), Is.EqualTo(documents.ConvertAll(Outcome)));
        Assert.That(reader.IsAtEndOfFile());
    }

    private static int Rounds => int.Parse(Environment.GetEnvironmentVariable("DIFFERENTIAL_ROUNDS") ?? "2000", provider: null);

    private static BsonBinaryReader InChunks(byte[] bytes, int size) => new(new ByteBufferStream(
        new MultiChunkBuffer(bytes.Chunk(size).Select(chunk => new ByteArrayChunk(chunk)), bytes.Length, isReadOnly: true)));

    private static BsonBinaryReader InOnePiece(byte[] bytes) => new(new ByteBufferStream(new ByteArrayBuffer(bytes, isReadOnly: true)));

    /// <summary>A reply's bytes are read where they lie, and those of any other stream are copied first.</summary>
    private static string Outcome(byte[] bytes)
    {
        var inPlace = Outcome(InOnePiece(bytes));
        Assert.That(Outcome(new BsonBinaryReader(new MemoryStream(bytes))), Is.EqualTo(inPlace));
        return inPlace;
    }

    private static string Outcome(IBsonReader reader) => Outcome(Fast, reader);

    /// <summary>The object or the refusal, as text. Any other exception fails the test.</summary>
    private static string Outcome<T>(IBsonSerializer<T> serializer, IBsonReader reader)
    {
        try
        {
            return serializer.Deserialize(BsonDeserializationContext.CreateRoot(reader)).ToString();
        }
        catch (MappingException error)
        {
            return Refused + error.Message;
        }
    }

    /// <summary>Null if the driver cannot parse the bytes, or the rules refuse what it parsed.</summary>
    private static string? Plainly(byte[] bytes)
    {
        try
        {
            return PlainReader.Read(bytes).ToString();
        }
        catch (Exception)
        {
            return null;
        }
    }
}
