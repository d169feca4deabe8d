using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// A <see cref="DateTimeOffset"/> as a date, and as the driver's document. That starts with the UTC date, so such documents are in the
/// order of their instants, and a range of documents finds one whatever its offset.
/// </summary>
internal sealed class InstantForms(Codec codec) : StoredForms(codec)
{
    private const string Date = "DateTime";

    public override bool MayMiss => true;

    public override void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges)
    {
        var date = DateOf(written);
        exact.AddRange(date is null || written.IsBsonDateTime ? [written] : [written, date]);
        if (date is not null)
        {
            ranges.Add(Bounds.Between(First(date), Last(date)));
        }
    }

    public override List<BsonDocument>? Meeting(BsonDocument operators)
    {
        if (Respelt(operators, bound => DateOf(bound.Value) is { } date ? new(bound.Name, date) : null) is not { } dates)
        {
            return null;
        }

        var documents = new BsonDocument(dates.Select(bound => Bounds.Around(bound.Name, First(bound.Value), Last(bound.Value))));
        return operators[0].BsonType is BsonType.DateTime or BsonType.Document ? [dates, documents] : [operators, dates, documents];
    }

    public override BsonValue Compared(BsonValue stored)
    {
        var date = Pipelines.Call("$ifNull", $"$$stored.{Date}", "$$stored");
        var isWrittenAsDate = Codec.ToBsonValue(DateTimeOffset.UnixEpoch).IsBsonDateTime;
        return isWrittenAsDate ? WithStored(stored, date) : stored;
    }

    // A list starts with the local time, and so does the text.
    public override bool Misses(BsonValue stored) => stored.BsonType is BsonType.Array or BsonType.String;

    private static BsonDocument First(BsonValue date) => new(Date, date);

    private static BsonDocument Last(BsonValue date) => new() { { Date, date }, { "Ticks", BsonMaxKey.Value } };

    private BsonDateTime? DateOf(BsonValue written) =>
        written as BsonDateTime ?? (Read(Codec, written) is DateTimeOffset instant ? new BsonDateTime(instant.UtcDateTime) : null);
}
