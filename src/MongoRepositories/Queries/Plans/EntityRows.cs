using MongoRepositories.Execution;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Rows that are whole entities.</summary>
internal static class EntityRows
{
    /// <summary>The <see cref="Rows{T}"/> for the entity, a base type of it, or a subtype, of which only its own are read. Null for any other.</summary>
    public static object? For(Type row, EntityModel entity)
    {
        var isSubtype = row != entity.Type && row.IsAssignableTo(entity.Type);
        if (!isSubtype && !entity.Type.IsAssignableTo(row))
        {
            return null;
        }

        var codec = row == entity.Type ? entity.Codec : Codec.Create(typeof(CastCodec<,>), [entity.Type, row], entity.Codec);
        var restriction = isSubtype ? TypeFamily.FilterFor(entity.Document.Family.Models.Where(model => model.Type.IsAssignableTo(row))) : null;
        return Reflect.Create<object>(typeof(MappedRows<>), [row], codec, entity, true, null, restriction);
    }
}
