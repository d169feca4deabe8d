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

    private OutputField Output { get; } = new(pipeline.Output, entity);

    public IEnumerable<string> ProblemsWith(Codec row) => pipeline.IsGrouped && row.Document is { } document && document != entity
        ? document.Members.Where(member => !pipeline.OutputNames.Any(name => Output.Feeds(name, member))).Take(1).Select(member =>
            $"The pipeline gives nothing for {row.Type.Display()}.{member.Name}. "
            + (document.Id is null ? "If it is the key of the group, mark it [Id]; otherwise add it to $group." : "Add it to $group."))
        : [];

    /// <summary>The members of a row, by their paths, that the stages are known to give nothing for.</summary>
    public IEnumerable<string> UnfedMembers(Codec row) => ProblemsWith(row).Any() ? [] : UnfedMembers(row, Output);

    /// <summary>Gives each element the name under which a member looks for it, whatever its letter case or underscores.</summary>
    public void Rename(BsonDocument row, Codec codec)
    {
        if (OwnIdField(codec) is { } id)
        {
            row.Remove(ElementNames.Id);
            row.Add(ElementNames.Id, row.GetValue(id, BsonNull.Value), row.Contains(id));
        }

        Adapt(row, codec, Output);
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
        row[ElementNames.Id] = Adapt(value, codec, Output.Unknown);
    }

    /// <summary>The name in the output that a caller's sort key stands for.</summary>
    public string SortKey(string property, Codec row)
    {
        var (field, target, stored) = (Output, row.Document is null ? null : FieldPath.Root(row.Document), new List<string>());
        foreach (var step in property.Split('.', Limits.WriteDepth))
        {
            var next = target?.Then(step);
            var member = target?.Codec.Leaf.Document is null || next?.Member == target.Member ? null : next?.Member;
            var ownId = stored.Count == 0 && member?.IsId == true ? OwnIdField(row) : null;
            var found = field.Find(ownId ?? step, ownId is null ? member : null, isInRow: next is not null);
            if (found is not var (name, inner))
            {
                var advice = next is null ? (field.Path ?? target)?.Advice(step) : " The stages leave it out.";
                throw new UnknownPropertyException($"{method} gives no property {Wording.Quote(property)} to sort by.{advice}", property);
            }

            stored.Add(name);
            (field, target) = (inner, next);
        }

        var pointer = field.Path is { } path ? path.Pointer.Stored[path.Stored.Length..] : "";
        return string.Join('.', stored.Where(name => name.Length > 0)) + pointer;
    }

    // An entity, or a part of one, may be read in part on purpose.
    private static IEnumerable<string> UnfedMembers(Codec codec, OutputField field)
    {
        var isPartial = field.Path?.Codec.Leaf.Type is { } source
            && (source.IsAssignableTo(codec.Type) || codec.Type.IsAssignableTo(source));
        if (isPartial || !field.IsListed || codec is IReferenceCodec || codec.Document is not { } document)
        {
            return [];
        }

        return document.Members.SelectMany(member => field.Find(member.Name, member, isInRow: true) is var (_, inner)
            ? UnfedMembers(member.Codec.Leaf, inner).Select(path => $"{member.Name}.{path}")
            : [member.Name]);
    }

    private static BsonValue Adapt(BsonValue value, Codec codec, OutputField field)
    {
        if (value is BsonArray items && codec.Item is { } item)
        {
            return new BsonArray(items.Select(one => Adapt(one, item, field)));
        }

        if (value is BsonDocument entries && codec is { Kind: ValueKind.Dictionary, Item: { } entry })
        {
            return new BsonDocument(entries.Select(one => new BsonElement(one.Name, Adapt(one.Value, entry, field.Inside(one.Name)))));
        }

        if (value is not BsonDocument fields || codec is IReferenceCodec || codec.Document is not { } document)
        {
            var isIdAsText = value.IsObjectId && codec is { Kind: ValueKind.Text, IsTextOrObjectId: false };
            return isIdAsText ? value.AsObjectId.ToString() : Rounded(value, codec);
        }

        foreach (var member in document.Members)
        {
            var name = fields.Contains(member.ElementName)
                ? member.ElementName
                : fields.Names.FirstOrDefault(one => field.Feeds(one, member))
                    ?? field.Source?.Member(member.Name)?.FormerNames.FirstOrDefault(fields.Contains);
            if (name is not null)
            {
                var holdsObjects = fields[name] is BsonDocument or BsonArray;
                fields[member.ElementName] = Adapt(fields[name], member.Codec, holdsObjects ? field.Inside(name) : field);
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
        ? pipeline.OutputNames.FirstOrDefault(name => name != ElementNames.Id && OutputField.AreAlike(name, ElementNames.Id))
        : null;
}
