using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Keeps what has been worked out about the fields of one entity, so that a call only looks it up.</summary>
internal sealed class LoadedFields(MappingModel mapping)
{
    // Callers choose dictionary keys and positions, and a class that holds its own kind has any number of paths.
    private const int MostKept = 1024;

    private readonly ConcurrentDictionary<(Codec Root, string Name), LoadedField> _fields = [];
    private readonly ConcurrentDictionary<(DocumentModel Owner, MemberModel Member), MemberDefault> _defaults = [];
    private readonly ConcurrentDictionary<Codec, StoredForms?> _forms = [];
    private int _keptCount;

    public static void Warn(DocumentModel owner, MemberModel member, WarningKind kind, string cause) => owner.Mapping.Warnings.Warn(
        new(kind, $"{owner.Type.Display()}.{member.Name} {cause}", member.Attributes.Concat(owner.Mapping.Annotations.Of(owner.Type))));

    public LoadedField? Of(in FieldCondition condition) => condition.Path is { } path ? Of(path.Steps[0], condition.Name, path) : null;

    public LoadedField Of(FieldPath root, string name, ResolvedPath? path = null)
    {
        if (_fields.TryGetValue((root.Codec, name), out var field))
        {
            return field;
        }

        field = new(name, path ?? PathResolver.Resolve(root, name, PathNames.Stored), this);
        if (_keptCount < MostKept && field.Field is not null && _fields.TryAdd((root.Codec, name), field))
        {
            Interlocked.Increment(ref _keptCount);
        }

        return field;
    }

    public MemberDefault DefaultOf(DocumentModel owner, MemberModel member) => _defaults.GetOrAdd((owner, member), static key =>
        MemberDefault.Of(key.Owner, key.Member) is var found && MemberDefault.IsSetAnew(key.Owner, key.Member)
            ? found with { IsUnknown = true }
            : found);

    /// <summary>The single values that load as a written one, which is first.</summary>
    public BsonValue[] FormsOf(BsonValue written, Codec codec)
    {
        if (FormsOf(codec) is not { } forms)
        {
            return [written];
        }

        BsonArray exact = [written];
        forms.Add(written, exact, ranges: []);
        return [.. exact.Distinct()];
    }

    public StoredForms? FormsOf(Codec leaf) => _forms.GetOrAdd(leaf, StoredForms.For, mapping);
}
