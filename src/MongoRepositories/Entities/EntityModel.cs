using System.Collections.Concurrent;
using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>A class whose objects are documents of a collection.</summary>
internal abstract class EntityModel
{
    private readonly ConcurrentDictionary<object, object> _kept = [];
    private readonly LoadedFields? _loaded;
    private LoadedIds[] _familyIds = [];

    protected EntityModel(DocumentModel document, EntityModels models)
    {
        Document = document;
        Models = models;
        _loaded = document.Mapping.MatchesAsLoaded ? new(document.Mapping) : null;
        Codec = document.Mapping.Conventions.TypeMarkers == TypeMarkerMode.Entities && !document.IsConverted
            ? Codec.Create(typeof(DocumentCodec<>), [Type], document, true)
            : document.Codec;
        Stamps = StampedMembers.Of(document);
        ShardKey = [.. document.Members.Where(member => member.Has<ShardKeyAttribute>() && !member.IsId).Select(one => one.ElementName)];
        Events = EventSource.Of(document);
        Filters = [.. models.Filters.SelectMany(filter => filter.BindTo(document))];
        Tenant = RestrictingMember.Of<TenantIdAttribute>(document);
        OwnTenant = document.Members.FirstOrDefault(member => member.Has<TenantIdAttribute>());
        SoftDelete = RestrictingMember.Of<SoftDeleteAttribute>(document);
        IsCopiedOnSave = Stamps.All.Append(Id).Append(OwnTenant).Any(member => member is not null && !Reflect.IsMutable(member.Storage));
    }

    public DocumentModel Document { get; }

    public EntityModels Models { get; }

    public Type Type => Document.Type;

    /// <summary>Its own collection. A subtype that is only stored with its base never asks, and so clashes with no namesake.</summary>
    public string Collection => field ??= ClaimCollection();

    /// <summary>The codec of a whole document.</summary>
    public Codec Codec { get; }

    public MemberModel? Id => Document.Id;

    public StampedMembers Stamps { get; }

    /// <summary>What a partial update stamps. It cannot tell subtypes apart, so their members count too.</summary>
    public StampedMembers FamilyStamps => field ??= StampedMembers.OfFamily(Document);

    /// <summary>The elements that the collection is sharded by, other than the id.</summary>
    public string[] ShardKey { get; }

    public EventSource? Events { get; }

    /// <summary>Null if it has no id.</summary>
    public LoadedIds? LoadedIds => field ??= LoadedIdsOf(Document);

    /// <summary>The <see cref="LoadedIds.EmbeddedCount"/> of this class and its subtypes.</summary>
    public long EmbeddedIdsLoaded => _familyIds.Sum(loaded => loaded.EmbeddedCount);

    public UnreturnedIds UnreturnedIds { get; } = new();

    public DeclaredIndexes Indexes => field ??= new(Document);

    public IReadOnlyList<BoundFilter> Filters { get; }

    /// <summary>The <c>[TenantId]</c> of this class or of its subtypes.</summary>
    public RestrictingMember? Tenant { get; }

    /// <summary>The <c>[TenantId]</c> of this very class.</summary>
    public MemberModel? OwnTenant { get; }

    public RestrictingMember? SoftDelete { get; }

    public bool HasQueryFilters => Filters.Count > 0 || Tenant is not null || SoftDelete is not null;

    /// <summary>Whether a member that saving sets is one that C# lets nobody change.</summary>
    public bool IsCopiedOnSave { get; }

    /// <summary>Keeps a subclass to its own documents; null if the collection has no others.</summary>
    public BsonDocument? TypeFilter => field ??= Document.SharesCollection ? TypeFamily.FilterFor(Document.Family.Models) : null;

    public FilterRewriter Rewriter => field ??= new(Document, Models.HasReferences(Codec), _loaded);

    /// <summary>Keeps what later layers work out for this entity. The keys must come from the model, not from callers.</summary>
    public TValue Keep<TValue>(object key, Func<EntityModel, TValue> make)
        where TValue : notnull => (TValue)_kept.GetOrAdd(key, static (_, self) => self.make(self.entity), (entity: this, make));

    /// <summary>The forms in which a document with this id may be stored, the given one first.</summary>
    public BsonValue[] IdForms(BsonValue id) =>
        _loaded is not null && Id is { Codec: { IsTextOrObjectId: false, HasEarlierForm: false } }
            ? _loaded.FormsOf(id, Id.Codec)
            : HexIdRule.FormsOf(id, Id?.Codec);

    /// <summary>Whether <see cref="IdForms"/> has more than the given one. For the usual id, that is known without making them.</summary>
    public bool HasOtherIdForms(BsonValue id) => (id.IsObjectId && Id is { Codec.IsTextOrObjectId: true }) || IdForms(id).Length > 1;

    /// <summary>Whether this id has been read in a form that is not among <see cref="IdForms"/>.</summary>
    public bool WasReadInOtherForm(BsonValue id)
    {
        foreach (var loaded in _familyIds)
        {
            if (loaded.OtherForms.Of(id).Length > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Those forms and the ones that have been read. That of the entity's own document is first, if it is known.</summary>
    public BsonValue[] KnownIdForms(BsonValue id, object? entity = null)
    {
        BsonValue[] own = entity is not null && Of(entity).LoadedIds?.StoredIdOf(entity, id) is { } stored ? [stored] : [];
        return [.. own.Concat(IdForms(id)).Concat(_familyIds.SelectMany(loaded => loaded.OtherForms.Of(id))).Distinct()];
    }

    /// <summary>Has each object of this class and its subtypes looked at when it is read.</summary>
    public void ObserveReads()
    {
        if (_loaded is not null)
        {
            UnmatchedFormWatch.Start(Document, _loaded);
        }

        _familyIds = [.. Document.Family.Models.Select(LoadedIdsOf).OfType<LoadedIds>()];
        foreach (var model in Document.Family.Models)
        {
            if (EventSource.Of(model) is { Problem: null } events)
            {
                model.Observe(() => events);
            }
        }
    }

    /// <summary>The model of an object's own class, which may be a subtype.</summary>
    public EntityModel Of(object entity) => entity.GetType() == Type ? this : Models.Entity(entity.GetType());

    public BsonValue StoredId(object? id)
    {
        ArgumentNullException.ThrowIfNull(id);
        var member = Id ?? throw new InvalidOperationException($"{Type.Display()} has no id. Add a member named Id, or mark one [Id].");
        return member.Type.IsInstanceOfType(id) || (Numbers.IsNumeric(id.GetType()) && Numbers.IsNumeric(member.Type))
            ? Arguments.ToBson(member.Codec, id)
            : throw new ArgumentException(
                $"The id of {Type.Display()} is {member.Type.Display()}, not {id.GetType().Display()}.", nameof(id));
    }

    /// <summary>Renders a predicate on this class, on a base of it, or on an interface that it has.</summary>
    public abstract RenderedFilter Render(LambdaExpression predicate);

    /// <summary>Renders an <c>UpdateDefinition</c> of this class.</summary>
    public abstract BsonValue RenderUpdate(object update);

    private string ClaimCollection()
    {
        List<string> refused = [];
        Models.Collections.Claim(Document, refused);
        RepositoryDefinitionException.ThrowIfAny(refused);
        return Document.Collection;
    }

    private static LoadedIds? LoadedIdsOf(DocumentModel model) => model.Id is { } id ? model.Observe(() => new LoadedIds(model, id)) : null;
}

internal sealed class EntityModel<T>(DocumentModel document, EntityModels models) : EntityModel(document, models)
    where T : class
{
    public RenderArgs<T> RenderArgs => new((IBsonSerializer<T>)Codec.Serializer, new SubtypeSerializers(Models.Mapping));

    public RenderedFilter Render(FilterDefinition<T> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        NestingLimit.CheckJson((filter as JsonFilterDefinition<T>)?.Json, nameof(filter));
        var adapted = filter is ExpressionFilterDefinition<T> lambda ? LambdaAdapter.Adapt(lambda.Expression, Models.Mapping) : filter;
        var origin = filter switch
        {
            ExpressionFilterDefinition<T> => FilterOrigin.Lambda,
            JsonFilterDefinition<T> or BsonDocumentFilterDefinition<T> => FilterOrigin.Json,
            _ => FilterOrigin.Builder,
        };
        var values = new BuilderValues(Document);
        return new(values.Fill(NestingLimit.Shallow(adapted.Render(ArgsFor(values)), nameof(filter))), origin);
    }

    public BsonValue Render(UpdateDefinition<T> update)
    {
        ArgumentNullException.ThrowIfNull(update);
        NestingLimit.CheckJson((update as JsonUpdateDefinition<T>)?.Json, nameof(update));
        var values = new BuilderValues(Document);
        var rendered = values.Fill(NestingLimit.Shallow(update.Render(ArgsFor(values)), nameof(update)));
        Rewriter.CheckUpdate(rendered);
        return rendered;
    }

    public override BsonValue RenderUpdate(object update) => Render((UpdateDefinition<T>)update);

    public override RenderedFilter Render(LambdaExpression predicate)
    {
        if (SimplePredicate.Render(predicate, Document) is { } simple)
        {
            return new(simple, FilterOrigin.Lambda);
        }

        return Render(new ExpressionFilterDefinition<T>(ParameterSubstitution.For<T>(predicate)));
    }

    private RenderArgs<T> ArgsFor(BuilderValues values) => new((IBsonSerializer<T>)Codec.Serializer, values);
}
