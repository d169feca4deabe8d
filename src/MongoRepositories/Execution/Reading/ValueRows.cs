using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Holds one value while it is read, so that it is read as any member is, references included.</summary>
internal sealed class Selected<T>
{
    public T Value { get; set; } = default!;
}

/// <summary>Rows whose documents are changed before they are read.</summary>
internal sealed class ReshapedRows<T>(Rows<T> rows, Action<BsonValue> reshape) : Rows<T>
{
    public override Query Shape(Query query) => rows.Shape(query);

    public override ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call)
    {
        documents.ForEach(reshape);
        return rows.FromDocumentsAsync(store, documents, call);
    }
}

/// <summary>One value of each document.</summary>
internal sealed class ValueRows<T>(Rows<Selected<T>> holders) : Rows<T>
{
    public override Query Shape(Query query) => holders.Shape(query);

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call) =>
        (await holders.FromDocumentsAsync(store, documents, call).ConfigureAwait(false)).ConvertAll(holder => holder.Value);
}

/// <summary>The different values of one property, null aside. They are grouped on the server, so they can be sorted, cut and paged there.</summary>
internal sealed class DistinctRows<T> : Rows<T>
{
    private readonly string _field;
    private readonly List<BsonDocument> _unwinding;
    private readonly ValueRows<T> _values;

    /// <param name="entity">The entity.</param>
    /// <param name="steps">The path to the property, whose values, or items, are <typeparamref name="T"/> or its non-nullable form.</param>
    public DistinctRows(EntityModel entity, IReadOnlyList<MemberModel> steps)
    {
        var paths = steps.Select((_, last) => FieldPath.Of(entity.Document, steps.Take(last + 1))).ToList();
        _field = paths[^1].Stored;
        _unwinding = [.. paths.Where(path => path.Codec.Kind is ValueKind.Collection or ValueKind.Any).Select(path => new BsonDocument("$unwind", "$" + path.Stored))];

        var stored = paths[^1].Codec.Kind == ValueKind.Collection ? paths[^1].Codec.Item! : paths[^1].Codec;
        var codec = stored.Type == typeof(T) ? stored
            : Nullable.GetUnderlyingType(typeof(T)) == stored.Type ? Codec.Create(typeof(NullableCodec<>), [stored.Type], stored)
            : entity.Document.Mapping.CodecFor<T>();
        _values = Holding(codec, entity);
    }

    /// <summary>Reads the <c>_id</c> of each document with a codec of <typeparamref name="T"/>.</summary>
    public static ValueRows<T> Holding(Codec codec, EntityModel entity)
    {
        var holder = new DocumentModel(typeof(Selected<T>), new MappingModel(new MappingOptions()));
        holder.MapAsProjection(member => member.ReadAs(ElementNames.Id, codec, []));
        return new(new MappedRows<Selected<T>>((Codec<Selected<T>>)holder.Codec, entity, isEntity: false));
    }

    // Under another sort key, a value takes the place of the first document that has it.
    public override Query Shape(Query query)
    {
        var keys = new BsonDocument((query.Sort ?? []).Where(key => key.Name == _field || key.Name != ElementNames.Id));
        var (group, order) = (new BsonDocument(ElementNames.Id, "$" + _field), new BsonDocument());
        foreach (var key in keys)
        {
            var name = key.Name == _field ? ElementNames.Id : $"k{order.ElementCount}";
            group.Add(name, new BsonDocument("$first", key.Value.IsNumeric ? "$" + key.Name : key.Value), key.Name != _field);
            order[name] = key.Value.IsNumeric ? key.Value : -1;
        }

        List<BsonDocument> stages = [.. query.Stages ?? [], .. _unwinding, new("$match", Conditions.Test(_field, "$ne", BsonNull.Value))];
        stages.AddRange(group.ElementCount > 1 ? [new("$sort", keys)] : []);
        return query with { Stages = [.. stages, new("$group", group)], Sort = Sorts.Stable(order), Projection = null };
    }

    public override ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call) =>
        _values.FromDocumentsAsync(store, documents, call);
}
