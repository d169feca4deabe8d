using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Finds the whole keys that a token has only the start and the hash of. It looks among the query's own matches.</summary>
/// <param name="store">The store.</param>
/// <param name="query">The window's rewritten query, sorted in the direction of reading.</param>
internal sealed class KeyRecovery(EntityStore store, Query query)
{
    private const string LastCharacter = "\U0010FFFF";

    private readonly BsonDocument _order = query.Sort!;

    public async ValueTask<IReadOnlyList<BsonValue>> RecoverAsync(IReadOnlyList<BsonValue> position)
    {
        BsonValue[] keys = [.. position];
        if (keys[_order.IndexOfName(ElementNames.Id)] is not BsonArray and var id)
        {
            await SearchAsync(Conditions.Test(ElementNames.Id, "$eq", id), keys, () => true).ConfigureAwait(false);
        }

        // The row has gone or changed, or its id is long too. Any other row with the same value serves as well.
        for (var index = 0; index < keys.Length; index++)
        {
            if (keys[index] is BsonArray shortened)
            {
                var place = index;
                await SearchAsync(StartsLike(_order.GetElement(place).Name, shortened[0]), keys, () => !keys[place].IsBsonArray)
                    .ConfigureAwait(false);
            }

            if (keys[index].IsBsonArray)
            {
                return BeforeAllThatStartAlike(keys, index);
            }
        }

        return keys;
    }

    // Binary data is ordered by its size first.
    private static BsonDocument StartsLike(string path, BsonValue start) => start switch
    {
        BsonString text => new(path, Patterns.For(text.Value, StringMatch.Starting, ignoreCase: false, "position")),
        BsonBinaryData => Conditions.Test(path, "$gt", new byte[ShortenedKeys.LeastBytes]),
        _ => Conditions.Test(path, "$type", (int)start.BsonType),
    };

    private async ValueTask SearchAsync(BsonDocument condition, BsonValue[] keys, Func<bool> isDone)
    {
        // It is the sort that brings the values of former names under the current ones.
        var search = query.And(store.Entity.Rewriter.UnderAnyName(condition)) with
        {
            Sort = store.Entity.Rewriter.HasFormerNames ? _order : null,
            Limit = null,
            Projection = FieldSets.Including(new(ElementNames.Id, 1), _order.Names),
        };
        await foreach (var batch in store.ReadBatches(search, RowFormat.Documents).ConfigureAwait(false))
        {
            batch.ForEach(document => TakeFrom(document, keys));
            if (isDone())
            {
                return;
            }
        }
    }

    private void TakeFrom(BsonDocument document, BsonValue[] keys)
    {
        foreach (var (index, path) in _order.Names.Index())
        {
            var value = Keyset.ValueAt(document, path);
            if (keys[index] is BsonArray shortened && ScrollTokens.CanBeKey(value.BsonType) && ShortenedKeys.StandsFor(shortened, value))
            {
                keys[index] = value.DeepClone();
            }
        }
    }

    // The exact place is lost. From this one, rows that start like the lost key may be seen again, but none is passed over.
    private List<BsonValue> BeforeAllThatStartAlike(BsonValue[] keys, int lost)
    {
        var start = keys[lost][0];
        if (start is BsonString text && query.Options.Collation?.NumericOrdering == true)
        {
            start = text.Value.TrimEnd([.. "0123456789"]);
        }

        var bound = _order[lost].ToInt32() > 0 ? start : AboveAllThatStartWith(start);
        var ends = _order.Values.Skip(lost + 1)
            .Select(direction => direction.ToInt32() > 0 ? (BsonValue)BsonMaxKey.Value : BsonMinKey.Value);
        return [.. keys[..lost], bound, .. ends];
    }

    // Documents are followed by binary data, and that by ObjectIds.
    private static BsonValue AboveAllThatStartWith(BsonValue start) => start switch
    {
        BsonString text => text.Value + LastCharacter + LastCharacter,
        BsonDocument => new BsonBinaryData([]),
        _ => ObjectId.Empty,
    };
}
