using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;
using static MongoRepositories.Writing.Expressions;

namespace MongoRepositories.Writing;

/// <summary>
/// What a list item is recognised by among the stored ones: its id, or else the values of its mapped members. The client works a key
/// out for each written item, and the server for each stored one, so the two forms here must agree.
/// </summary>
internal static class ItemKeys
{
    // A key that covered a whole tree would be sent again at each of its levels.
    private const int Levels = 3;

    /// <summary>Whether each item has an id of its own.</summary>
    public static bool HasIds(ListPart list)
    {
        var ids = list.Parts.OfType<Part>().Select(IdOf).ToList();
        return ids.TrueForAll(id => id is not null) && ids.Distinct().Count() == ids.Count;
    }

    /// <summary>The id under which an item is stored; null if it has none, or an unset one.</summary>
    public static BsonValue? IdOf(Part? item)
    {
        if (item is not ObjectPart { Model.Id: { } member } part
            || (part.Origin ?? part.Written).GetValue(ElementNames.Id, null) is not { } id)
        {
            return null;
        }

        var unset = member.Codec.ToBsonValue(member.Type.IsValueType ? Activator.CreateInstance(member.Type) : null);
        return id.Equals(unset) || id.IsBsonNull || id == "" ? null : id;
    }

    public static BsonValue Of(Codec codec, BsonValue? value, int levels = Levels) => (KindOf(codec, levels), value) switch
    {
        (ValueKind.Scalar, not (null or BsonUndefined)) => value,
        (ValueKind.Document, BsonDocument document) =>
            new BsonArray(FieldsOf(codec).Select(field => Of(field.Codec, ValueOf(field, document), levels - 1))),
        (ValueKind.Collection, BsonArray items) => new BsonArray(items.Select(item => Of(codec.Item!, item, levels - 1))),
        _ => BsonNull.Value,
    };

    public static BsonValue Expression(Codec codec, string path, int levels = Levels) => KindOf(codec, levels) switch
    {
        ValueKind.Scalar => Call("$ifNull", path, BsonNull.Value),
        ValueKind.Document => If(
            Is("object", path),
            new BsonArray(FieldsOf(codec).Select(field => ExpressionOf(field, path, levels - 1))),
            BsonNull.Value),
        ValueKind.Collection => If(Is("array", path), Map(path, "part", Expression(codec.Item!, "$$part", levels - 1)), BsonNull.Value),
        _ => BsonNull.Value,
    };

    /// <summary>What the key of an object lists, in its order.</summary>
    public static IEnumerable<KeyField> FieldsOf(Codec codec)
    {
        var family = codec.Document!.Family;
        var fields = family.Models.SelectMany(model => model.Saving.Written)
            .Select(member => new KeyField([.. member.StoredNames], member.Codec, member));
        var marker = new KeyField([family.MarkerElement!], BsonValueCodec<BsonValue>.Instance, Member: null);
        return (family.HasSubtypes ? fields.Append(marker) : fields).DistinctBy(field => field.Names[0]);
    }

    private static BsonValue? ValueOf(KeyField field, BsonDocument document) =>
        field.Names.Select(name => document.GetValue(name, null)).FirstOrDefault(value => value is not (null or BsonNull or BsonUndefined));

    private static BsonValue ExpressionOf(KeyField field, string path, int levels) => field.Names is [var only]
        ? Expression(field.Codec, $"{path}.{only}", levels)
        : Let(
            new("renamed", Call("$ifNull", field.Names.Select(name => (BsonValue)$"{path}.{name}"))),
            Expression(field.Codec, "$$renamed", levels));

    private static ValueKind? KindOf(Codec codec, int levels) =>
        SaveRules.EmbeddedIn(codec) is null ? ValueKind.Scalar : levels > 0 ? codec.Kind : null;
}

/// <param name="Names">The element, then its former names.</param>
/// <param name="Codec">How it is stored.</param>
/// <param name="Member">Null for the type marker.</param>
internal sealed record KeyField(string[] Names, Codec Codec, MemberModel? Member);
