using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Relates the documents that a pipeline gives, whose names are its author's, to the type that the method returns.</summary>
internal sealed class AggregationOutput(StageMarker pipeline, DocumentModel entity, MethodSignature method)
{
    public bool HasEntities => pipeline.SeesEntities;

    /// <summary>The class whose stored names the output has, if any.</summary>
    private DocumentModel? Source => HasEntities ? entity : null;

    public IEnumerable<string> ProblemsWith(Codec row) => pipeline.IsGrouped && row.Document is { } document && document != entity
        ? document.Members.Where(member => !pipeline.OutputNames.Any(name => Feeds(name, member, Source))).Take(1).Select(member =>
            $"The pipeline gives nothing for {row.Type.Display()}.{member.Name}. "
            + (document.Id is null ? "If it is the key of the group, mark it [Id]; otherwise add it to $group." : "Add it to $group."))
        : [];

    /// <summary>Gives each element the name under which a member looks for it, whatever its letter case or underscores.</summary>
    public void Rename(BsonDocument row, Codec codec)
    {
        if (OwnIdField(codec) is { } id)
        {
            row.Remove(ElementNames.Id);
            row.Add(ElementNames.Id, row.GetValue(id, BsonNull.Value), row.Contains(id));
        }

        Adapt(row, codec, Source);
    }

    /// <summary>Leaves a row's one value as its <c>_id</c>: its only field, else its only other one, else the only one that fits.</summary>
    public void KeepScalar(BsonDocument row, Codec codec)
    {
        var others = row.Where(field => field.Name != ElementNames.Id).ToList();

        // Where the field that the pipeline asks for is missing, the id that is left must not pass for it.
        var candidates = others.Count switch
        {
            0 => pipeline.OutputNames.All(IsId) ? [.. row] : [],
            1 => others,
            _ => others.FindAll(field => Fits(Rounded(field.Value, codec), codec)),
        };
        var value = candidates switch
        {
            [] when others.Count == 0 => BsonNull.Value,
            [var only] => only.Value,
            _ => throw new MappingException(
                $"{method} returns {codec.Type.Display()}, but its rows have several fields, and not exactly one of that type. "
                + "End the pipeline with a $project of one."),
        };
        row.Clear();
        row[ElementNames.Id] = Rounded(value, codec);
    }

    /// <summary>The name in the output that a caller's sort key stands for.</summary>
    public string SortKey(string property, Codec row)
    {
        var first = property.Split('.')[0];
        var member = row.Document?.QueryableMembers.FirstOrDefault(one => one.Name.Equals(first, StringComparison.OrdinalIgnoreCase));
        var named = (member?.IsId == true ? OwnIdField(row) : null)
            ?? pipeline.OutputNames.FirstOrDefault(name => member is null ? AreAlike(name, property) : Feeds(name, member, Source));
        var root = FieldPath.Root(entity);
        if (HasEntities && (named is null || root.Then(named) is not null) && root.Then(first) is not null)
        {
            return PathResolver.Parse(entity, property).Pointer.Stored;
        }

        if (member is not null)
        {
            return (named ?? member.ElementName) + PathResolver.Parse(row.Document!, property).Stored[member.ElementName.Length..];
        }

        var advice = row.Document is null ? "" : FieldPath.Root(row.Document).Advice(first);
        return named ?? (AreAlike(property, ElementNames.Id)
            ? ElementNames.Id
            : throw new UnknownPropertyException($"{method} gives no property {Wording.Quote(property)} to sort by.{advice}", property));
    }

    private static BsonValue Adapt(BsonValue value, Codec codec, DocumentModel? source)
    {
        if (value is BsonArray items && codec.Item is { } item)
        {
            return new BsonArray(items.Select(one => Adapt(one, item, source)));
        }

        if (value is not BsonDocument fields || codec is IReferenceCodec || codec.Document is not { } document)
        {
            return Rounded(value, codec);
        }

        foreach (var member in document.Members)
        {
            var name = fields.Contains(member.ElementName)
                ? member.ElementName
                : fields.Names.FirstOrDefault(one => Feeds(one, member, source))
                    ?? source?.Member(member.Name)?.FormerNames.FirstOrDefault(fields.Contains);
            if (name is not null)
            {
                var embedded = source?.Members.FirstOrDefault(one => one.ElementName == name)?.Codec.Leaf.Document;
                fields[member.ElementName] = Adapt(fields[name], member.Codec, embedded);
            }
        }

        return fields;
    }

    // The server divides to 34 digits, so an average seldom fits a decimal exactly.
    private static BsonValue Rounded(BsonValue value, Codec codec) =>
        value is BsonDecimal128 wide && (codec.Type == typeof(decimal) || codec.Type == typeof(decimal?))
        && !Numbers.TryToDecimal(wide.Value, out _)
        && decimal.TryParse(wide.Value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var rounded)
            ? rounded
            : value;

    private static bool Fits(BsonValue value, Codec codec)
    {
        try
        {
            return codec.FromBsonValue(value) is not null;
        }
        catch (MappingException)
        {
            return false;
        }
    }

    private bool IsId(string name) =>
        name == ElementNames.Id || (HasEntities && FieldPath.Root(entity).Then(name)?.Stored == ElementNames.Id);

    /// <summary>A field such as <c>Id</c> beside a group's key. It is what a member means that is the id only by its name.</summary>
    private string? OwnIdField(Codec row) => !HasEntities && row.Document?.Id is { IsMarkedAsId: false }
        ? pipeline.OutputNames.FirstOrDefault(name => name != ElementNames.Id && AreAlike(name, ElementNames.Id))
        : null;

    private static bool Feeds(string element, MemberModel member, DocumentModel? source) => (element != ElementNames.Id || member.IsId)
        && (AreAlike(element, member.ElementName) || AreAlike(element, member.Name) || source?.Member(member.Name)?.ElementName == element);

    private static bool AreAlike(string one, string other) =>
        one.Replace("_", "", StringComparison.Ordinal)
            .Equals(other.Replace("_", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase);
}
