using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Relates the documents that a pipeline gives, whose names are its author's, to the type that the method returns.</summary>
internal sealed class AggregationOutput(StageMarker pipeline, DocumentModel entity, MethodSignature method)
{
    public bool HasEntities => pipeline.SeesEntities;

    public IEnumerable<string> ProblemsWith(Codec row) => pipeline.IsGrouped && row.Document is { } document && document != entity
        ? document.Members.Where(member => !pipeline.OutputNames.Any(name => Feeds(name, member))).Take(1).Select(member =>
            $"The pipeline gives nothing for {row.Type.Display()}.{member.Name}. "
            + (document.Id is null ? "If it is the key of the group, mark it [Id]; otherwise add it to $group." : "Add it to $group."))
        : [];

    /// <summary>Gives each element the name under which a member looks for it, whatever its letter case or underscores.</summary>
    public void Rename(BsonValue value, Codec codec)
    {
        if (value is BsonArray items && codec.Item is { } item)
        {
            items.ToList().ForEach(one => Rename(one, item));
        }
        else if (value is BsonDocument fields && codec is { Document: { } document } and not IReferenceCodec)
        {
            foreach (var member in document.Members)
            {
                var source = fields.Contains(member.ElementName)
                    ? member.ElementName
                    : fields.Names.FirstOrDefault(name => Feeds(name, member));
                if (source is not null)
                {
                    Rename(fields[member.ElementName] = fields[source], member.Codec);
                }
            }
        }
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
            _ => others.FindAll(field => Fits(field.Value, codec)),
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
        row[ElementNames.Id] = value;
    }

    /// <summary>The name in the output that a caller's sort key stands for.</summary>
    public string SortKey(string property, Codec row)
    {
        var first = property.Split('.')[0];
        var member = row.Document?.QueryableMembers.FirstOrDefault(one => one.Name.Equals(first, StringComparison.OrdinalIgnoreCase));
        var named = pipeline.OutputNames.FirstOrDefault(name => member is null ? AreAlike(name, property) : Feeds(name, member));
        var root = FieldPath.Root(entity);
        if (HasEntities && (named is null || root.Then(named) is not null) && root.Then(first) is not null)
        {
            return FieldPath.Parse(entity, property).Pointer.Stored;
        }

        if (member is not null)
        {
            return (named ?? member.ElementName) + FieldPath.Parse(row.Document!, property).Stored[member.ElementName.Length..];
        }

        var advice = row.Document is null ? "" : FieldPath.Root(row.Document).Advice(first);
        return named ?? (AreAlike(property, ElementNames.Id)
            ? ElementNames.Id
            : throw new UnknownPropertyException($"{method} gives no property {Wording.Quote(property)} to sort by.{advice}", property));
    }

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

    private bool Feeds(string element, MemberModel member) => (element != ElementNames.Id || member.IsId)
        && (AreAlike(element, member.ElementName) || AreAlike(element, member.Name)
            || (HasEntities && entity.Member(member.Name)?.ElementName == element));

    private static bool AreAlike(string one, string other) =>
        one.Replace("_", "", StringComparison.Ordinal)
            .Equals(other.Replace("_", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase);
}
