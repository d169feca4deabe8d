using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>The different values of one property, null aside. The server groups them, so it can sort and page them.</summary>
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
        _unwinding =
        [
            .. paths.Where(path => path.Codec.Kind is ValueKind.Collection or ValueKind.Any)
                .Select(path => new BsonDocument("$unwind", "$" + path.Stored)),
        ];

        var stored = paths[^1].Codec.Kind == ValueKind.Collection ? paths[^1].Codec.Item! : paths[^1].Codec;
        _values = entity.Keep((stored, typeof(T)), _ => Holding(CodecOfValues(stored, entity.Document.Mapping), entity));
    }

    /// <summary>Reads the <c>_id</c> of each document with a codec of <typeparamref name="T"/>.</summary>
    public static ValueRows<T> Holding(Codec codec, EntityModel entity)
    {
        const string Element = "value";
        var holder = new DocumentModel(typeof(Selected<T>), new MappingModel(new MappingOptions()));
        holder.MapAsProjection(member => member.ReadAs(Element, codec, []));
        var holders = new MappedRows<Selected<T>>((Codec<Selected<T>>)holder.Codec, entity, isEntity: false);

        // An error quotes a document's id, and must not quote the value.
        return new(new ReshapedRows<Selected<T>>(holders, row =>
        {
            var value = row.AsBsonDocument.GetValue(ElementNames.Id, BsonNull.Value);
            row.AsBsonDocument.Clear();
            row[Element] = value;
        }));
    }

    private static Codec CodecOfValues(Codec stored, MappingModel mapping) => typeof(T) switch
    {
        var type when type == stored.Type => stored,
        var type when Nullable.GetUnderlyingType(type) == stored.Type => Codec.Create(typeof(NullableCodec<>), [stored.Type], stored),
        _ => mapping.CodecFor<T>(),
    };

    // Under another sort key, a value takes the place of the first document that has it.
    public override Query Shape(Query query)
    {
        var keys = query.Sort ?? [];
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

    public override ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents) =>
        _values.FromDocumentsAsync(store, documents);
}
