using MongoDB.Bson;
using MongoDB.Bson.Serialization.Options;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

// The entries of a dictionary, which may be stored as a document or as an array of pairs.
internal sealed partial class DocumentWalk
{
    // Keys are data: there may be no end to them, and a report shows no data.
    private const string AnyKey = "*";

    private BsonValue VisitDictionary(Codec codec, IDictionaryCodec dictionary, BsonValue stored, Place place)
    {
        if (Entry.AllIn(stored) is not { } entries)
        {
            return VisitValue(codec, stored, place);
        }

        var visited = entries.ConvertAll(entry => entry with { Value = Visit(codec.Item!, entry.Value, place.Inside(AnyKey)) });
        var hasSameValues = visited.Zip(entries).All(pair => ReferenceEquals(pair.First.Value, pair.Second.Value));
        var inStoredLayout = hasSameValues ? stored : Entry.Join(visited, stored.IsBsonDocument);
        var written = visited.Select(entry => WithWrittenKey(codec, dictionary, entry, place)).OfType<Entry>().ToList();
        var hasEveryKey = written.DistinctBy(entry => entry.Key).Count() == entries.Count;
        var isWrittenAsDocument = dictionary.Representation == DictionaryRepresentation.Document;
        var isInWrittenForm = stored.IsBsonDocument == isWrittenAsDocument && written.SequenceEqual(visited);
        if (!hasEveryKey || isInWrittenForm)
        {
            return inStoredLayout;
        }

        var keysAreExact = visited.Zip(written).All(pair => ExactForms.IsSameKey(dictionary.Key, pair.First.Key, pair.Second.Key));
        var outcome = keysAreExact ? place : place.Keeping(Advice.Converted);
        Note(place, DataFindingKind.OtherForm, $"Its keys or its layout are not those that the library writes. {outcome.Cure}");
        return outcome.IsKept ? inStoredLayout : Entry.Join(written, isWrittenAsDocument);
    }

    /// <summary>The entry in the written layout, with the value that it has. Null if it does not load.</summary>
    private Entry? WithWrittenKey(Codec codec, IDictionaryCodec dictionary, Entry entry, Place place)
    {
        if (entry.Layout == DictionaryRepresentation.Document && dictionary.Representation == DictionaryRepresentation.Document)
        {
            if (Attempt.Of(() => dictionary.StoredKey(entry.Key.AsString)).Value is { } key)
            {
                return entry with { Key = key };
            }

            var reason = $"a key cannot be read as {dictionary.Key.Type.Display()}. Change the keys' type, or correct the document";
            Fail(place, new ValueException(reason));
            return null;
        }

        var alone = Attempt.RoundTrip(codec, Entry.Join([entry], entry.Layout == DictionaryRepresentation.Document));
        return alone is not null && Entry.AllIn(alone) is [var written] ? written with { Value = entry.Value } : null;
    }

    private sealed record Entry(BsonValue Key, BsonValue Value, DictionaryRepresentation Layout)
    {
        /// <summary>Null if an item is not just a key and a value.</summary>
        public static List<Entry>? AllIn(BsonValue dictionary)
        {
            if (dictionary is BsonDocument document)
            {
                return [.. document.Select(element => new Entry(element.Name, element.Value, DictionaryRepresentation.Document))];
            }

            var pairs = dictionary.AsBsonArray.Select(PairOf).OfType<Entry>().ToList();
            return pairs.Count == dictionary.AsBsonArray.Count ? pairs : null;
        }

        public static BsonValue Join(List<Entry> entries, bool asDocument) => asDocument
            ? new BsonDocument(entries.Select(entry => new BsonElement(entry.Key.AsString, entry.Value)))
            : new BsonArray(entries.Select(entry => entry.AsPair()));

        private static Entry? PairOf(BsonValue item) => item switch
        {
            BsonArray and [var key, var value] => new(key, value, DictionaryRepresentation.ArrayOfArrays),
            BsonDocument { ElementCount: 2 } pair when pair.Contains("k") && pair.Contains("v") =>
                new(pair["k"], pair["v"], DictionaryRepresentation.ArrayOfDocuments),
            _ => null,
        };

        private BsonValue AsPair() => Layout == DictionaryRepresentation.ArrayOfArrays
            ? new BsonArray { Key, Value }
            : new BsonDocument { { "k", Key }, { "v", Value } };
    }
}
