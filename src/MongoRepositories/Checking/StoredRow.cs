using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>A document as its bytes, so that one which the driver cannot parse does not end a scan.</summary>
internal sealed class StoredRow(byte[] bytes)
{
    private const int BatchSize = 1000;

    private static readonly RowFormat<StoredRow> Format = new(new CodecSerializer<StoredRow>(new RowCodec()));

    public BsonInput Input => new(bytes);

    public static IAsyncEnumerable<List<StoredRow>> Batches(EntityStore store, Query query) =>
        store.ReadBatches(query with { Options = query.Options with { BatchSize = BatchSize } }, Format);

    /// <summary>Null if it is not a well-formed document.</summary>
    public BsonDocument? Parse() => Attempt.Of(() => Input.ReadValue(BsonType.Document)).Value as BsonDocument;

    public BsonValue? FindId() => Attempt.Of(() =>
    {
        var input = Input;
        return input.TryFind(ElementNames.Encode(ElementNames.Id), out var type) ? input.ReadValue(type) : null;
    }).Value;

    private sealed class RowCodec : Codec<StoredRow>
    {
        public override StoredRow Read(ref BsonInput input, BsonType type)
        {
            var end = input;
            end.Skip(type);
            return new(input.Take(end.Position - input.Position).ToArray());
        }

        public override BsonType Write(ref BsonOutput output, StoredRow value) => throw new NotSupportedException("Rows are only read.");
    }
}
