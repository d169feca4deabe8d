using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Template;

/// <summary>Compares declared indexes with the server's, and creates the missing ones. It never changes or drops one.</summary>
/// <param name="runner">Sends the commands. Indexes are no part of a transaction that the call is in.</param>
/// <param name="createsMissing">If not, a missing index is an error.</param>
internal sealed class IndexSynchronizer(CommandRunner runner, bool createsMissing)
{
    private static readonly string[] Options =
        ["unique", "sparse", "partialFilterExpression", "expireAfterSeconds", "weights", "default_language", "language_override"];

    /// <summary>Creates nothing if anything conflicts. <paramref name="collection"/> stands in for the entities' own.</summary>
    public async ValueTask RunAsync(IEnumerable<EntityModel> entities, string? collection = null)
    {
        List<string> problems = [];
        List<(string Collection, BsonDocument Index)> missing = [];
        foreach (var same in entities.SelectMany(entity => entity.Indexes.Specifications, (entity, index) => (entity, index))
            .GroupBy(declared => collection ?? declared.entity.Document.Collection, declared => declared.index))
        {
            var existing = await ListAsync(same.Key).ConfigureAwait(false);
            foreach (var index in same.Distinct().Where(index => !existing.Exists(one => Serves(one, index))))
            {
                var what = $"The index '{index["name"]}' on {index["key"]} of collection '{same.Key}'";
                if (existing.Find(one => AreRivals(one, index)) is { } rival)
                {
                    var difference = HaveSameKeys(rival, index) ? DifferingOption(rival, index) : "its keys";
                    problems.Add(missing.Contains((same.Key, rival))
                        ? $"{what} conflicts with the declared index '{rival["name"]}', which differs in {difference}. Declare only one."
                        : $"{what} conflicts with the existing index '{rival["name"]}', which differs in {difference}. "
                            + "Drop that index, or declare this one as it is.");
                }
                else if (createsMissing)
                {
                    missing.Add((same.Key, index));
                    existing.Add(index);
                }
                else
                {
                    problems.Add($"{what} is missing. Create it, with EnsureIndexesAsync or IndexMode.Create.");
                }
            }
        }

        if (problems.Count > 0)
        {
            throw new DataAccessException(string.Join(Environment.NewLine, problems));
        }

        // The build would wait for the transaction's locks, and the transaction for the build.
        if (missing.Count > 0 && runner.Transaction is not null)
        {
            throw new InvalidOperationException("Indexes cannot be created inside a transaction. Call EnsureIndexesAsync before it.");
        }

        foreach (var (name, index) in missing)
        {
            var command = new BsonDocument { { "createIndexes", name }, { "indexes", new BsonArray { index } } };
            await runner.RunAsync(
                new($"creation of index '{index["name"]}'", name),
                (_, token) => runner.Database.RunCommand<BsonDocument>(command, ReadPreference.Primary, token),
                (_, token) => runner.Database.RunCommandAsync<BsonDocument>(command, ReadPreference.Primary, token)).ConfigureAwait(false);
        }
    }

    public ValueTask<List<BsonDocument>> ListAsync(string collection)
    {
        var indexes = runner.Database.GetCollection<BsonDocument>(collection).Indexes;
        return runner.RunAsync(
            new("listing of indexes", collection),
            (_, token) => indexes.List(token).ToList(token),
            async (_, token) => await (await indexes.ListAsync(token).ConfigureAwait(false)).ToListAsync(token).ConfigureAwait(false));
    }

    private static bool Serves(BsonDocument existing, BsonDocument declared) =>
        HaveSameKeys(existing, declared) && DifferingOption(existing, declared) is null;

    private static bool AreRivals(BsonDocument existing, BsonDocument declared) => existing["name"] == declared["name"]
        || (HaveSameKeys(existing, declared) && (declared.Contains("weights") || AreEqual(existing, declared, "partialFilterExpression")));

    // A collection has one text index, which the server lists under keys of its own. Numbers may come back as another type.
    private static bool HaveSameKeys(BsonDocument existing, BsonDocument declared) => declared.Contains("weights")
        ? existing.Contains("weights")
        : existing["key"].CompareTo(declared["key"]) == 0;

    private static string? DifferingOption(BsonDocument existing, BsonDocument declared) =>
        Array.Find(Options, option => !AreEqual(existing, declared, option));

    private static bool AreEqual(BsonDocument existing, BsonDocument declared, string option)
    {
        BsonValue one = existing.GetValue(option, BsonNull.Value), other = declared.GetValue(option, BsonNull.Value);
        return option is "unique" or "sparse" ? one.ToBoolean() == other.ToBoolean() : Sorted(one).CompareTo(Sorted(other)) == 0;

        static BsonValue Sorted(BsonValue value) =>
            value is BsonDocument fields ? new BsonDocument(fields.OrderBy(field => field.Name, StringComparer.Ordinal)) : value;
    }
}
