using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Sequences;

/// <summary>The stored counters, each of which holds the last number that was taken from its sequence.</summary>
internal sealed class Counters(CommandRunner runner)
{
    private const string CollectionName = "mongoRepositories.sequences", Last = "last";

    /// <summary>Takes one number for each item. The numbers of a sequence rise in the order of its items.</summary>
    public async ValueTask<List<long>> TakeAsync(List<SequenceName> names)
    {
        Dictionary<SequenceName, long> given = [];
        foreach (var group in names.CountBy(name => name).GroupBy(wanted => wanted.Key.Group))
        {
            var counts = new BsonDocument(group.Select(wanted => new BsonElement(PathOf(wanted.Key), (long)wanted.Value)));
            var last = await ChangeAsync(group.Key, "$inc", counts).ConfigureAwait(false);
            foreach (var (name, count) in group)
            {
                given[name] = last[name.Key].ToInt64() - count;
            }
        }

        return names.ConvertAll(name => ++given[name]);
    }

    /// <summary>Raises a counter to a number, unless it is higher already, and gives what it holds.</summary>
    public async ValueTask<long> RaiseAsync(SequenceName name, long number)
    {
        var last = await ChangeAsync(name.Group, "$max", new(PathOf(name), number)).ConfigureAwait(false);
        return last[name.Key].ToInt64();
    }

    private static string PathOf(SequenceName name) => $"{Last}.{name.Key}";

    // The server itself repeats an upsert by id that loses the race to create the document.
    private async ValueTask<BsonValue> ChangeAsync(string group, string change, BsonDocument values)
    {
        // A failover can roll back what only a minority has, and the same numbers would then be taken again.
        var durable = WriteConcern.WMajority.With(wTimeout: runner.Database.Settings.WriteConcern.WTimeout);
        var counters = runner.Database.GetCollection<BsonDocument>(CollectionName, new() { WriteConcern = durable });
        var (filter, update) = (new BsonDocument(ElementNames.Id, group), new BsonDocument(change, values));
        var options = new FindOneAndUpdateOptions<BsonDocument> { IsUpsert = true, ReturnDocument = ReturnDocument.After };

        // Without the session: in a transaction, the counter would make every other one that needs a number conflict.
        var document = await runner.RunAsync(
            new("update", CollectionName, () => Command.Modifying(CollectionName, filter, sort: null, update)),
            (_, token) => counters.FindOneAndUpdate<BsonDocument>(filter, update, options, token),
            (_, token) => counters.FindOneAndUpdateAsync<BsonDocument>(filter, update, options, token)).ConfigureAwait(false);
        return document[Last];
    }
}
