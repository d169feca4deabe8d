using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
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
            FieldPath.Parse(entity, path);
        }

        var filter = new ExampleFilter(rules);
        filter.AddMembers(FieldPath.Root(entity), "", example.Probe, example.Assigned, depth: 0);
        var conditions = rules.Any && filter._conditions.Count > 0 ? Filters.Or(filter._conditions) : Filters.And([.. filter._conditions]);

        // Only a subtype has a marker for certain.
        return example.Probe.GetType() == entity.Type
            ? conditions
            : Filters.And(conditions, TypeFamily.FilterFor(ModelOf(entity, example.Probe).Family.Models));
    }

    private static DocumentModel ModelOf(DocumentModel declared, object probe) => declared.Family.ModelOf(probe.GetType())
        ?? throw Refusal($"{probe.GetType().Display()} is not a known subtype of {declared.Type.Display()}. Make it known with Map<T>.");

    private static ArgumentException Refusal(string message, string parameter = Parameter) => new(message, parameter);

    private void AddMembers(FieldPath parent, string prefix, object probe, AssignedMembers? assigned, int depth)
    {
        var model = ModelOf(parent.Codec.Document!, probe);
        var byMember = assigned?.ToLookup(entry => MemberNamed(model, entry.Key), entry => entry.Value);
        foreach (var member in model.Members.Where(member => !member.Has<TextScoreAttribute>()))
        {
            var (name, isAssigned) = (prefix + member.Name, byMember?.Contains(member) == true);
            if (assigned is null || isAssigned || rules.Included.Any(path => path == name || IsBelow(path, name)))
            {
                Add(parent.Then(member), name, member.Get(probe), isAssigned, byMember?[member].LastOrDefault(), depth + 1);
            }
        }
    }

    private void Add(FieldPath path, string name, object? value, bool isAssigned, AssignedMembers? assigned, int depth)
    {
        if (depth > Limits.WriteDepth)
        {
            throw Refusal(
                $"The probe is nested more than {Limits.WriteDepth} levels deep. If objects refer to each other, leave the way back out with Ignoring.");
        }

        if (rules.Ignored.Contains(name))
        {
            return;
        }

        var isWanted = isAssigned || rules.Included.Contains(name);
        if (value is null)
        {
            AddNull(path, name, isWanted);
        }
        else if (path.Codec is IReferenceCodec reference)
        {
            var id = reference.IdOf(value) ?? throw Refusal($"The probe's {name} is a reference, so it is matched by its id, and has none.");
            _conditions.Add(new(path.Pointer.Stored, IdFilters.EqualTo(path.Pointer.Codec.ToBsonValue(id), path.Pointer.Codec)));
        }
        else if (path.Codec.Document is not null)
        {
            AddMembers(path, name + ".", value, assigned, depth);
        }
        else if (path.Codec is IDictionaryCodec dictionary && path.Codec.Kind == ValueKind.Dictionary
            && dictionary.Entries(value).ToList() is [_, ..] entries && entries.TrueForAll(entry => StoredNames.IsPathStep(entry.Name)))
        {
            entries.ForEach(entry => Add(path.Then(entry.Name)!, $"{name}.{entry.Name}", entry.Value, isAssigned: true, assigned: null, depth + 1));
        }
        else if (isWanted || !(path.Codec.IsDefault(value) || (value is IEnumerable items && !items.Cast<object?>().Any())))
        {
            _conditions.Add(new(path.Stored, Match(path.Codec, name, path.Codec.ToBsonValue(value))));
        }
    }

    private void AddNull(FieldPath path, string name, bool isWanted)
    {
        // Every stored document has an id and a version, so asking for none would match nothing.
        if (isWanted || (rules.IncludeNulls && path.Stored != ElementNames.Id && path.Member?.Has<VersionAttribute>() != true))
        {
            _conditions.Add(new(path.Stored, BsonNull.Value));
            return;
        }

        foreach (var below in rules.Included.Where(included => IsBelow(included, name)))
        {
            _conditions.Add(new(below[(name.Length + 1)..].Split('.').Aggregate(path, (parent, step) => parent.Then(step)!).Stored, BsonNull.Value));
        }
    }

    private BsonValue Match(Codec codec, string name, BsonValue stored)
    {
        var rule = rules.TextByPath.GetValueOrDefault(name, rules.Text);
        return stored is BsonString text && rule != default && !(Nullable.GetUnderlyingType(codec.Type) ?? codec.Type).IsValueType
            ? Patterns.For(text.Value, rule.Match, rule.IgnoreCase, Parameter)
            : IdFilters.EqualTo(stored, codec);
    }

    private static bool IsBelow(string path, string parent) => path.StartsWith(parent + ".", StringComparison.Ordinal);

    private static MemberModel MemberNamed(DocumentModel model, string name) =>
        model.Members.FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? model.Creator?.Arguments.FirstOrDefault(argument => argument.Parameter.Name == name)?.Member
        ?? throw new UnknownPropertyException($"The probe sets {name}, which {model.Type.Display()} does not store. Leave it out.", name);
}
