using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>Shows an entity to the errors of <c>Server</c>, which knows none.</summary>
internal sealed class IndexOwner(EntityModel entity) : IIndexOwner
{
    public IEnumerable<BsonDocument> Specifications => entity.Indexes.All.Select(index => index.Specification);

    public static IndexOwner Of(EntityModel entity) => entity.Keep(typeof(IndexOwner), static model => new IndexOwner(model));

    public string? AdviceOn(string storedPath) =>
        SequenceRules.InFamily(entity.Document).FirstOrDefault(member => member.ElementName == storedPath) is { } numbered
            ? $"If {numbered.Name} got its number from its [Sequence], the sequence is behind the stored documents. "
                + "Move it past them with IMongoTemplate.AdvanceSequenceAsync."
                + (numbered.IsId ? "" : " If older documents have no number, load and save them in a migration, which numbers them.")
            : null;

    public string PropertyAt(string storedPath)
    {
        var steps = PathResolver.Resolve(FieldPath.Root(entity.Document), storedPath, PathNames.Stored).Steps;
        var names = storedPath.Split('.');
        for (var index = 1; index < steps.Count; index++)
        {
            // Other steps are positions and the keys of dictionaries.
            var isInObject = steps[index - 1].Codec.Leaf.Document is not null;
            if (isInObject && steps[index].Member is { } member && member.ElementName == names[index - 1])
            {
                names[index - 1] = member.Name;
            }
        }

        return string.Join('.', names.Where(name => name != "$id"));
    }
}
