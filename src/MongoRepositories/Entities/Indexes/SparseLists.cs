using MongoDB.Bson;

namespace MongoRepositories.Entities;

/// <summary>
/// Lets a sparse index find the lists that have a first item. The server does not see that such a list exists, so the filter says that
/// too. It does so only for a declared sparse index, as the server would walk the whole of any other.
/// </summary>
internal sealed class SparseLists(IEnumerable<DeclaredIndex> indexes)
{
    private static readonly BsonDocument Exists = new("$exists", true);

    private readonly Dictionary<string, string> _listsByFirstItem = indexes.Select(index => index.Specification)
        .Where(index => index.Contains("sparse"))
        .Select(index => index["key"].AsBsonDocument.GetElement(0).Name)
        .Distinct()
        .ToDictionary(key => key + ".0");

    /// <summary>The same matches. The filter must be a finished one, where a missing list has had its meaning spelt out.</summary>
    public BsonDocument WithSeeks(BsonDocument filter) => _listsByFirstItem.Count == 0 ? filter : Add(filter);

    private BsonDocument Add(BsonDocument filter)
    {
        BsonDocument? seeks = null;
        foreach (var condition in BsonFilter.Conjuncts(filter))
        {
            if (_listsByFirstItem.TryGetValue(condition.Name, out var list) && condition.Value.Equals(Exists))
            {
                (seeks ??= [])[list] = Exists;
            }
        }

        return BsonFilter.And(filter, seeks);
    }
}
