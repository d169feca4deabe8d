using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.Analyzers;

/// <summary>Checks the members that a placeholder reads, and that its type can be its field's.</summary>
internal sealed class PlaceholderCheck(MethodSource method, MethodPlaces places, SymbolTypes types)
{
    /// <param name="source">The JSON.</param>
    /// <param name="placeholder">The placeholder.</param>
    /// <param name="field">What it is compared with or stored in, if that is known.</param>
    /// <param name="isList">It stands for all the items of a list.</param>
    public Finding? Check(JsonSource source, JsonPlaceholder placeholder, SymbolValue? field, bool isList)
    {
        var type = placeholder.Parameter is { } position ? method.Symbol.Parameters[position].Type : null;
        var at = placeholder.Position;
        foreach (var name in placeholder.Members)
        {
            if (type?.WithoutNullable() is not { TypeKind: not TypeKind.TypeParameter } owner || owner.IsBroken())
            {
                return null;
            }

            at = source.Text.IndexOf('.', at) + 1;
            var readable = (owner is IArrayTypeSymbol ? owner.BaseType! : owner).DataMembers()
                .Where(member => member.DeclaredAccessibility == Accessibility.Public).ToList();
            type = (readable.Find(member => member.Name == name)
                ?? readable.Find(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))?.ValueType();
            if (type is null)
            {
                var meant = Spelling.Closest(name, readable.Select(member => member.Name));
                var mistake = $"{owner.Display()} has no member '{name}'.{Spelling.DidYouMean(meant)} Name a public property";
                var place = places.InJson(source, at, name.Length);
                return new(Rules.DeclaredQuery, source.Describe(mistake, placeholder.Position), place, meant);
            }
        }

        return type is not null && field is not null && Cure(types.Of(type), field, isList) is { } cure
            ? new(
                Rules.DeclaredQuery,
                source.Describe(
                    $"{placeholder.Source} is {type.Display()}, where {field.Type.DisplayName} is stored. {cure}", placeholder.Position),
                places.InJson(source, placeholder.Position, placeholder.Source.Length))
            : null;
    }

    private static string? Cure(SymbolType given, SymbolValue field, bool isList)
    {
        var item = given.IsStoredWhole() ? null : given.ItemType;
        var (argument, stored) = (Family(item ?? given), Family(field.Leaf.Type));
        return argument is null || stored is null ? null
            : item is not null && !isList && field.Kind != ValueKind.Collection
                ? "For all its items, put it in place of the list of $in, $nin, $all or $each"
            : argument != stored && (argument, stored) is not ("MongoDB.Bson.ObjectId", KnownTypes.String)
                ? "Give it that type, or declare it as BsonValue to send it as it is"
            : null;
    }

    // Null for a type that may hold anything, or whose stored form is its converter's business.
    private static string? Family(ITypeView declared) => declared.WithoutNullable() switch
    {
        var type when type.IsNumber() => "number",
        { FullName: "System.DateTime" or "System.DateTimeOffset" or "System.DateOnly" } => "date",
        var type when type.IsEnum || type.FullName is KnownTypes.String or KnownTypes.Boolean or "System.Guid" or "MongoDB.Bson.ObjectId" =>
            type.FullName,
        _ => null,
    };
}
