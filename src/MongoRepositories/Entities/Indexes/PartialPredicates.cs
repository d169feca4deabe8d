using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Renders the lambda of a partial index, which may be on an embedded class.</summary>
internal static class PartialPredicates
{
    private static readonly string[] AllowedOperators = ["$and", "$or", "$eq", "$in", "$gt", "$gte", "$lt", "$lte", "$type", "$exists"];

    private interface IRenderer
    {
        BsonDocument Render(LambdaExpression predicate, DocumentModel document);
    }

    /// <param name="predicate">On the class, on one of its bases, or on one of its subtypes.</param>
    /// <param name="declared">The class.</param>
    /// <exception cref="NotSupportedException">No partial index can have this condition.</exception>
    public static BsonDocument Render(LambdaExpression predicate, DocumentModel declared)
    {
        var subject = predicate.Parameters[0].Type;
        var document = declared.Type.IsAssignableTo(subject)
            ? declared
            : declared.Family.Models.First(model => model.Type.IsAssignableTo(subject));
        var rendered = Reflect.Create<IRenderer>(typeof(Renderer<>), [document.Type]).Render(predicate, document);
        var filter = Flags.WithoutNegations(rendered, document);
        return RefusedOperatorIn(filter) is not { } refused ? filter : throw new NotSupportedException(
            $"'{predicate}' needs {refused}, which MongoDB does not allow in a partial index. Use ==, <, >, Contains on a list of values, "
                + "&& and ||. To leave out the documents without a value, call Sparse instead.");
    }

    private static string? RefusedOperatorIn(BsonValue value) => value switch
    {
        BsonDocument document => document
            .Select(one => one.Name.StartsWith('$') && !AllowedOperators.Contains(one.Name) ? one.Name : RefusedOperatorIn(one.Value))
            .FirstOrDefault(refused => refused is not null),
        BsonArray items => items.Select(RefusedOperatorIn).FirstOrDefault(refused => refused is not null),
        BsonRegularExpression => "$regex",
        _ => null,
    };

    private sealed class Renderer<T> : IRenderer
    {
        public BsonDocument Render(LambdaExpression predicate, DocumentModel document)
        {
            FilterDefinition<T> filter = LambdaAdapter.Adapt(ParameterSubstitution.For<T>(predicate), document.Mapping);
            return filter.Render(new((IBsonSerializer<T>)document.Codec.Serializer, new SubtypeSerializers(document.Mapping)));
        }
    }
}
