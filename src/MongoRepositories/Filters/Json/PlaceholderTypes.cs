using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Finds a parameter whose type can never be its field's. The server would match nothing, or store what cannot be read.</summary>
internal static class PlaceholderTypes
{
    /// <param name="placeholder">The placeholder.</param>
    /// <param name="given">Its declared type.</param>
    /// <param name="member">How its field is stored.</param>
    /// <param name="isList">Whether it stands for all the items of a list.</param>
    public static JsonException? MistakeIn(JsonPlaceholder placeholder, Type given, Codec member, bool isList)
    {
        var item = given == typeof(string) || given == typeof(byte[]) || given.IsAssignableTo(typeof(BsonValue))
            || given.IsAssignableTo(typeof(IDictionary)) ? null : CollectionTypes.ItemOf(given);
        var (argument, field) = (Family(item ?? given), Family(member.Leaf.Type));
        if (argument is null || field is null)
        {
            return null;
        }

        var isObjectIdForText = argument == typeof(ObjectId) && field == typeof(string);
        var cure = item is not null && !isList && member.Kind != ValueKind.Collection
            ? "For all its items, put it in place of the list of $in, $nin, $all or $each"
            : argument != field && !isObjectIdForText ? "Give it that type, or declare it as BsonValue to send it as it is"
            : null;
        return cure is null
            ? null
            : new($"{placeholder.Source} is {given.Display()}, where {member.Type.Display()} is stored. {cure}", placeholder.Position);
    }

    // Null for a type that may hold anything, or whose stored form is its converter's business.
    private static Type? Family(Type declared) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } type => type,
        var type when Numbers.IsNumeric(type) => typeof(decimal),
        var type when type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly) => typeof(DateTime),
        var type when type == typeof(string) || type == typeof(bool) || type == typeof(Guid) || type == typeof(ObjectId) => type,
        _ => null,
    };
}
