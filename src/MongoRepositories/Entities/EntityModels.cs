using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>What one registration knows about its data. Holds no connection and no service.</summary>
internal sealed class EntityModels(MappingModel mapping, IReadOnlyList<QueryFilter> filters)
{
    private readonly ConcurrentDictionary<Type, EntityModel> _entities = [];
    private readonly EntityWarnings _warnings = new();

    // Weak, as some codecs are made for one call.
    private readonly ConditionalWeakTable<Codec, StrongBox<bool>> _hasReferences = [];

    public MappingModel Mapping => mapping;

    public IReadOnlyList<QueryFilter> Filters => filters;

    /// <summary>What <c>?#name</c> can name.</summary>
    public IReadOnlyDictionary<string, QueryValue> Values { get; init; } = new Dictionary<string, QueryValue>();

    /// <summary>The entities of the registered repositories, and the classes that were mapped to a collection.</summary>
    public ConcurrentDictionary<Type, EntityModel> Registered { get; } = [];

    /// <summary>The classes that have been used as entities so far.</summary>
    public IEnumerable<Type> Used => _entities.Keys;

    public CollectionClaims Collections { get; } = new();

    /// <summary>The entity of the template's calls with <c>BsonDocument</c>. No repository can have it.</summary>
    public EntityModel Raw => field ??= new EntityModel<MongoDB.Bson.BsonDocument>(RawDocuments.NewModel(), this);

    public CollectionOwners Owners => field ??= new(this);

    /// <summary>The entities that the registration's repositories name, which are known before any is checked.</summary>
    public IReadOnlyList<Type> Declared { get; init; } = [];

    /// <exception cref="RepositoryDefinitionException">The type cannot be an entity.</exception>
    public EntityModel Entity(Type type) => _entities.TryGetValue(type, out var entity) ? entity : _entities.GetOrAdd(type, Build(type));

    public bool HasReferences(Codec codec) =>
        _hasReferences.GetOrAdd(codec, static (codec, mapping) => new(ModelGraph.HasReferences(codec, mapping)), mapping).Value;

    private EntityModel Build(Type type)
    {
        if (mapping.EntityOf(type) is not { } document || type.IsValueType)
        {
            throw new RepositoryDefinitionException(
                [
                    $"{type.Display()} cannot be an entity, as it is not stored as a document of its own members. "
                        + "Use a class with properties, or a converter to BsonDocument.",
                ]);
        }

        var entity = Reflect.Create<EntityModel>(typeof(EntityModel<>), [type], document, this);
        RepositoryDefinitionException.ThrowIfAny(ModelGraph.ProblemsOf(document.Codec).Concat(EntityRules.ProblemsOf(entity)));
        RepositoryDefinitionException.ThrowIfAny(entity.Indexes.Problems);

        List<string> refused = [];
        foreach (var warning in _warnings.Of(document, [.. Declared, .. Registered.Keys]))
        {
            mapping.Warnings.WarnOrRefuse(warning, refused);
        }

        RepositoryDefinitionException.ThrowIfAny(refused);
        entity.ObserveReads();
        return entity;
    }
}
