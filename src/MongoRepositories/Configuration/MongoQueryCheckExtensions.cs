using System.Linq.Expressions;
using MongoDB.Driver.Linq;
using MongoRepositories;
using MongoRepositories.Configuration;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Checks at the start what would otherwise fail only when it is used.</summary>
public static class MongoQueryCheckExtensions
{
    /// <summary>
    /// Translates a filter and a sort without a database, in the registration that <c>GetMongoSerializer</c> would choose. If one cannot be
    /// translated, that is a warning of the kind <see cref="WarningKind.UnusableQuery"/>.
    /// </summary>
    /// <param name="services">The container.</param>
    /// <param name="origin">What the warning calls the query.</param>
    /// <param name="filter">With any values.</param>
    /// <param name="sort">The sort.</param>
    /// <exception cref="RepositoryDefinitionException">There is a warning, and the registration is <c>Strict()</c>.</exception>
    public static void CheckMongoQuery<T>(this IServiceProvider services, string origin, Expression<Func<T, bool>>? filter, Sort? sort)
        where T : class
    {
        var entities = services.RegistrationOf(typeof(T)).Entities;
        if (ProblemOf(entities, filter, sort) is not { } problem)
        {
            return;
        }

        List<string> refused = [];
        var attributes = entities.Mapping.Annotations.Of(typeof(T));
        var warning = new Warning(WarningKind.UnusableQuery, $"{origin} does not work. {problem}", attributes);
        entities.Mapping.Warnings.WarnOrRefuse(warning, refused);
        RepositoryDefinitionException.ThrowIfAny(refused);
    }

    private static string? ProblemOf<T>(EntityModels entities, Expression<Func<T, bool>>? filter, Sort? sort)
    {
        try
        {
            var document = entities.Mapping.CodecFor<T>().Document;
            if (document is not null && sort?.Orders.FirstOrDefault(key => IsStoredAsArray(document, key.Property)) is { } array)
            {
                return $"{array.Property} is stored as an array, so a window fails and a page is out of order. Store it as one value.";
            }

            if (filter is not null)
            {
                var entity = entities.Entity(typeof(T));
                var rendered = entity.Render(filter);
                entity.Rewriter.Filter(rendered.Document, rendered.Origin);
            }

            return null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Any other error may be about these values alone, or come from the caller's code in the filter.
            return error is ExpressionNotSupportedException or NotSupportedException or UnknownPropertyException ? error.Message : null;
        }
    }

    // Such as a DateTimeOffset in the driver's old form.
    private static bool IsStoredAsArray(DocumentModel document, string property)
    {
        var codec = PathResolver.Parse(document, property).Codec;
        var type = Nullable.GetUnderlyingType(codec.Type) ?? codec.Type;
        return type.IsValueType && codec.ToBsonValue(Activator.CreateInstance(type)).IsBsonArray;
    }
}
