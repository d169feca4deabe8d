using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Makes the <see cref="Rows{T}"/> for a row type that is known only at run time.</summary>
internal abstract class RowsFactory
{
    public static RowsFactory For(Type row, EntityModel entity, Action<string> refuse) =>
        Reflect.Create<RowsFactory>(typeof(RowsFactory<>), [row], entity, refuse);

    /// <summary>The entity, a base type of it, a subtype, of which only its own documents are read, or a projection.</summary>
    public abstract object? Documents(bool arePartial);

    public abstract object? Values(IReadOnlyList<MemberModel> path, bool distinct);

    public abstract object? Aggregated(AggregationOutput output);
}

internal sealed class RowsFactory<T>(EntityModel entity, Action<string> refuse) : RowsFactory
{
    public override object? Documents(bool arePartial) => Entities(restrictsToSubtype: true, arePartial)
        ?? (typeof(T) == typeof(BsonDocument)
            ? Plain(entity.Document.Mapping.CodecFor<T>())
            : Projected<T>(new ProjectionMapper(refuse).Map(typeof(T), entity.Document)));

    public override object? Values(IReadOnlyList<MemberModel> path, bool distinct) => distinct ? new DistinctRows<T>(entity, path)
        : Projected<Selected<T>>(new ProjectionMapper(refuse).Select(typeof(T), entity.Document, path)) is { } holders
            ? new ValueRows<T>(holders)
            : null;

    public override object? Aggregated(AggregationOutput output)
    {
        if (output.HasEntities && Entities(restrictsToSubtype: false, arePartial: true) is { } entities)
        {
            return entities;
        }

        var mapping = entity.Document.Mapping;
        var created = typeof(T).IsInterface && mapping.CodecFor<T>().Document is { Family.Models.Count: 0 }
            ? InterfaceProjections.ClassFor(typeof(T), refuse)
            : typeof(T);
        var codec = ModelGraph.RowCodec(created ?? typeof(T), entity.Document);
        ModelGraph.ProblemsOf(codec).Concat(output.ProblemsWith(codec)).ToList().ForEach(refuse);
        return codec.Document is not null ? new ReshapedRows<T>(Plain(codec), document => output.Rename(document.AsBsonDocument, codec))
            : typeof(T) == typeof(BsonDocument) || codec is IDictionaryCodec ? Plain(codec)
            : new ReshapedRows<T>(
                DistinctRows<T>.Holding(codec.AsId(), entity), document => output.KeepScalar(document.AsBsonDocument, codec));
    }

    private MappedRows<T> Plain(Codec codec) => new(Rows.As<T>(codec), entity, isEntity: false);

    private MappedRows<T>? Entities(bool restrictsToSubtype, bool arePartial)
    {
        var isSubtype = typeof(T) != entity.Type && typeof(T).IsAssignableTo(entity.Type);
        if (!isSubtype && !entity.Type.IsAssignableTo(typeof(T)))
        {
            return null;
        }

        var subtypes = entity.Document.Family.Models.Where(model => model.Type.IsAssignableTo(typeof(T))).ToList();
        if (subtypes.Count == 0)
        {
            refuse($"{typeof(T).Display()} is not a known subtype of {entity.Type.Display()}. Make it known with Map<T>.");
        }

        var restriction = isSubtype && restrictsToSubtype ? TypeFamily.FilterFor(subtypes) : null;
        if (restriction is null && !arePartial)
        {
            return Rows.Of<T>(entity);
        }

        return new(Rows.As<T>(entity.Codec), entity, isEntity: true, restriction: restriction)
        {
            ArePartial = arePartial,
            LackFields = arePartial && restrictsToSubtype,
        };
    }

    private Rows<TRow>? Projected<TRow>(Projection? projection)
    {
        if (projection is null)
        {
            return null;
        }

        var rows = new MappedRows<TRow>((Codec<TRow>)projection.Codec, entity, isEntity: false, FieldSets.Only(projection.Paths));
        return projection.Reshape is { } reshape ? new ReshapedRows<TRow>(rows, reshape) : rows;
    }
}
