using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Turns a probe into a filter, with one condition for each value that counts.</summary>
internal sealed class ExampleFilter(ExampleRules rules)
{
    private const string Parameter = "example";

    private readonly List<BsonDocument> _conditions = [];

    public static BsonDocument Of<T>(Example<T> example, DocumentModel entity)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(example);
        var rules = example.Matcher.Rules;
        foreach (var path in rules.Included.Concat(rules.TextByPath.Keys))
        {
            PathResolver.Parse(entity, path);
        }

        if (entity.IsConverted)
        {
            throw Refusal($"An example needs to know how every property is stored.{entity.ConverterAdvice} Use a lambda on those.");
        }

        var filter = new ExampleFilter(rules);
        filter.AddMembers(FieldPath.Root(entity), "", example.Probe, example.Assigned, depth: 0);
        return rules.Any && filter._conditions.Count > 0 ? BsonFilter.Or(filter._conditions) : BsonFilter.And([.. filter._conditions]);
    }

    private static DocumentModel ModelOf(DocumentModel declared, object probe) => declared.Family.ModelOf(probe.GetType())
        ?? throw Refusal($"{probe.GetType().Display()} is not a known subtype of {declared.Type.Display()}. Make it known with Map<T>.");

    private static ArgumentException Refusal(string message, string parameter = Parameter) => new(message, parameter);

    private void AddMembers(FieldPath parent, string prefix, object probe, AssignedMembers? assigned, int depth)
    {
        var model = ModelOf(parent.Codec.Document!, probe);
        var first = _conditions.Count;
        var byMember = assigned?.ToLookup(entry => MemberNamed(model, entry.Key), entry => entry.Value);
        foreach (var member in model.Members.Where(member => !member.Has<TextScoreAttribute>()))
        {
            var (name, isAssigned) = (prefix + member.Name, byMember?.Contains(member) == true);
            if (assigned is null || isAssigned || rules.Included.Any(path => path == name || IsBelow(path, name)))
            {
                // Below a member that the expression left alone, only what the matcher includes counts.
                var below = assigned is null ? null : isAssigned ? byMember![member].Last() : [];
                Add(parent.Then(member), name, member.Get(probe), isAssigned, below, depth + 1);
            }
        }

        // Only a subtype has a marker for certain.
        if (model != parent.Codec.Document)
        {
            RequireSubtype(parent, model, first);
        }
    }

    /// <summary>The conditions from <paramref name="first"/> on hold only for that subtype, even where any one is enough.</summary>
    private void RequireSubtype(FieldPath path, DocumentModel subtype, int first)
    {
        var own = _conditions[first..];
        _conditions.RemoveRange(first, own.Count);
        var members = rules.Any && own.Count > 0 ? BsonFilter.Or(own) : BsonFilter.And([.. own]);
        var markers = subtype.Family.Models.GroupBy(model => model.Marker.Element)
            .Select(same => new BsonDocument(path.Join(same.Key), TypeFamily.FilterFor(same)[same.Key]));
        _conditions.Add(BsonFilter.And(members, BsonFilter.Or([.. markers])));
    }

    private void Add(FieldPath path, string name, object? value, bool isAssigned, AssignedMembers? assigned, int depth)
    {
        if (rules.Ignored.Contains(name))
        {
            return;
        }

        if (depth > Limits.WriteDepth)
        {
            throw Refusal($"The probe is nested more than {Limits.WriteDepth} levels deep at {Wording.Quote(name)}. "
                + "If objects refer to each other, leave the way back out with Ignoring.");
        }

        var isWanted = isAssigned || rules.Included.Contains(name);
        if (value is null)
        {
            AddNull(path, name, isWanted);
        }
        else if (path.Codec is IReferenceCodec reference)
        {
            var id = reference.IdOf(value)
                ?? throw Refusal($"The probe's {name} is a reference, so it is matched by its id, and has none.");
            _conditions.Add(new(path.Pointer.Stored, BsonFilter.EqualTo(path.Pointer.Codec.ToBsonValue(id))));
        }
        else if (path.Codec.Document is not null)
        {
            AddMembers(path, name + ".", value, assigned, depth);
        }
        else if (path.Codec is IDictionaryCodec dictionary && path.Codec.Kind == ValueKind.Dictionary
            && dictionary.Entries(value).ToList() is [_, ..] entries && entries.TrueForAll(entry => StoredNames.IsPathStep(entry.Name)))
        {
            foreach (var entry in entries)
            {
                Add(path.Then(entry.Name)!, $"{name}.{entry.Name}", entry.Value, isAssigned: true, assigned: null, depth + 1);
            }
        }
        else if (isWanted || !(path.Codec.IsDefault(value) || (value is IEnumerable items && !items.Cast<object?>().Any())))
        {
            _conditions.Add(Match(path, name, path.Codec.ToBsonValue(value)));
        }
    }

    private void AddNull(FieldPath path, string name, bool isWanted)
    {
        // Every stored document has an id and a version, so asking for none would match nothing.
        if (isWanted || (rules.IncludeNulls && path.Stored != ElementNames.Id && path.Member?.Has<VersionAttribute>() != true))
        {
            _conditions.Add(Absence.Null(path));
            return;
        }

        foreach (var below in rules.Included.Where(included => IsBelow(included, name)))
        {
            _conditions.Add(Absence.Null(PathResolver.Resolve(path, below[(name.Length + 1)..], PathNames.Properties).LastKnown));
        }
    }

    private BsonDocument Match(FieldPath path, string name, BsonValue stored)
    {
        var (rule, codec) = (rules.TextByPath.GetValueOrDefault(name, rules.Text), path.Codec);
        return stored is BsonString text && rule != default && !(codec.Wrapper?.Value.Type ?? codec.Type).IsValueType
            ? new(path.Stored, Patterns.For(text.Value, rule.Match, rule.IgnoreCase, Parameter))
            : new(path.Stored, BsonFilter.EqualTo(stored));
    }

    private static bool IsBelow(string path, string parent) => path.StartsWith(parent + ".", StringComparison.Ordinal);

    private static MemberModel MemberNamed(DocumentModel model, string name) =>
        model.Members.FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? model.Creator?.Arguments.FirstOrDefault(argument => argument.Parameter.Name == name)?.Member
        ?? throw new UnknownPropertyException($"The probe sets {name}, which {model.Type.Display()} does not store. Leave it out.", name);
}
