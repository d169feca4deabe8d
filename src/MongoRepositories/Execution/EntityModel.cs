using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>A class whose objects are documents of a collection.</summary>
internal abstract class EntityModel
{
    private readonly Lazy<bool> _idTakesObjectId;

    protected EntityModel(DocumentModel document, DataModel data)
    {
        Document = document;
        Data = data;
        Codec = document.Mapping.Conventions.TypeMarkers == TypeMarkerMode.Entities
            ? Codec.Create(typeof(DocumentCodec<>), [Type], document, true)
            : document.Codec;
        Stamps = StampedMembers.Of(document);
        ShardKey = [.. document.Members.Where(member => member.Has<ShardKeyAttribute>() && !member.IsId).Select(one => one.ElementName)];
        Events = EventSource.Of(document);
        Filters = [.. data.Filters.SelectMany(filter => filter.BindTo(document))];
        IsCopiedOnSave = Stamps.All.Append(Id).Any(member => member is not null && !Reflect.IsMutable(member.Storage));
        _idTakesObjectId = new(() => Id is { } id && UpsertIds.TakesObjectId(id.Codec), LazyThreadSafetyMode.PublicationOnly);
    }

    public DocumentModel Document { get; }

    public DataModel Data { get; }

    public Type Type => Document.Type;

    /// <summary>The codec of a whole document.</summary>
    public Codec Codec { get; }

    public MemberModel? Id => Document.Id;

    /// <summary>Whether an id that the server generates can be read. Finding out that it cannot costs an exception.</summary>
    public bool IdTakesObjectId => _idTakesObjectId.Value;

    public StampedMembers Stamps { get; }

    /// <summary>What a partial update stamps. It cannot tell subtypes apart, so their members count too.</summary>
    public StampedMembers FamilyStamps => field ??= StampedMembers.OfFamily(Document);

    /// <summary>The elements that the collection is sharded by, other than the id.</summary>
    public string[] ShardKey { get; }

    public EventSource? Events { get; }

    public DeclaredIndexes Indexes => field ??= new(Document);

    public IReadOnlyList<BoundFilter> Filters { get; }

    /// <summary>Whether a member that saving sets is one that C# lets nobody change.</summary>
    public bool IsCopiedOnSave { get; }

    /// <summary>Keeps a subclass to its own documents; null if the collection has no others.</summary>
    public BsonDocument? TypeFilter => field ??= Document.SharesCollection ? TypeFamily.FilterFor(Document.Family.Models) : null;

    /// <summary>The entities as they are read when the caller does not know their type.</summary>
    public abstract MappedRows<object> BoxedRows { get; }

    /// <summary>The model of an object's own class, which may be a subtype.</summary>
    public EntityModel Of(object entity) => entity.GetType() == Type ? this : Data.Entity(entity.GetType());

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
    public abstract BsonDocument Render(LambdaExpression predicate);
}

internal sealed class EntityModel<T>(DocumentModel document, DataModel data) : EntityModel(document, data)
    where T : class
{
    public MappedRows<T> Rows => field ??= new((Codec<T>)Codec, this, isEntity: true);

    public override MappedRows<object> BoxedRows => field ??= new(new CastCodec<T, object>((Codec<T>)Codec), this, isEntity: true);

    public RenderArgs<T> RenderArgs => new((IBsonSerializer<T>)Codec.Serializer, new SubtypeSerializers(Data.Mapping));

    public BsonDocument Render(FilterDefinition<T> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        CommandLimits.CheckJson((filter as JsonFilterDefinition<T>)?.Json, nameof(filter));
        var adapted = filter is ExpressionFilterDefinition<T> lambda ? LambdaAdapter.Adapt(lambda.Expression, Data.Mapping) : filter;
        var rendered = IdFilters.Widen(CommandLimits.Shallow(adapted.Render(RenderArgs), nameof(filter)), Id?.Codec);
        if (adapted is not ExpressionFilterDefinition<T>)
        {
            PropertyNameGuard.CheckFilter(rendered, Document);
        }

        return Data.HasReferences(Codec) ? DbRefFilters.Mend(rendered) : rendered;
    }

    public BsonValue Render(UpdateDefinition<T> update)
    {
        ArgumentNullException.ThrowIfNull(update);
        CommandLimits.CheckJson((update as JsonUpdateDefinition<T>)?.Json, nameof(update));
        var rendered = CommandLimits.Shallow(update.Render(RenderArgs), nameof(update));
        if (rendered is BsonDocument operators)
        {
            PropertyNameGuard.CheckUpdate(operators, Document);
        }

        return rendered;
    }

    public override BsonDocument Render(LambdaExpression predicate)
    {
        if (predicate is Expression<Func<T, bool>> exact)
        {
            return Render(new ExpressionFilterDefinition<T>(exact));
        }

        var entity = Expression.Parameter(typeof(T));
        return Render(Expression.Lambda<Func<T, bool>>(new Substitution(predicate.Parameters[0], entity).Visit(predicate.Body), entity));
    }

    private sealed class Substitution(ParameterExpression old, ParameterExpression replacement) : BoundedVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => node == old ? replacement : node;
    }
}
