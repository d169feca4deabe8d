using System.Collections;
using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Validating;

/// <summary>Checks the objects of one call with all that they embed, and collects the failures.</summary>
internal sealed class ValidationWalk(EntityModel entity, IServiceProvider services)
{
    // Nothing deeper can be stored, and converting it says so.
    private const int MaxDepth = 2 * Limits.WriteDepth;

    private readonly ConcurrentDictionary<Type, ClassRules> _rules =
        entity.Keep(typeof(ClassRules), static _ => new ConcurrentDictionary<Type, ClassRules>());

    private readonly List<ValidationFailure> _failures = [];
    private readonly List<PathStep> _path = [];
    private readonly HashSet<object> _entered = new(ReferenceEqualityComparer.Instance);
    private bool _hasCycle;
    private int? _index;

    public ClassRules RulesOf(Type type) => _rules.GetOrAdd(type, static (type, mapping) => new(type, mapping), entity.Document.Mapping);

    public void CheckEntity(object value, int? index)
    {
        (_index, _hasCycle) = (index, false);
        _entered.Clear();
        CheckObject(value, _failures.Count);
    }

    /// <summary>Checks a value whose owner is not loaded.</summary>
    /// <param name="path">Where it goes.</param>
    /// <param name="member">The rules of its member, if it has any.</param>
    /// <param name="codec">How it is stored.</param>
    /// <param name="value">The value.</param>
    /// <param name="changes">Stands in for the owner, as a context must have one.</param>
    public void CheckPatched(List<PathStep> path, MemberRules? member, Codec codec, object? value, object changes)
    {
        _path.AddRange(path);
        if (member is not null)
        {
            CheckAttributes(member, member.ValueAttributes, value, changes);
        }

        CheckContent(value, codec);
        _path.Clear();
    }

    public void ThrowIfFailed()
    {
        if (_failures.Count > 0)
        {
            throw new EntityValidationException(entity.Type, _failures);
        }
    }

    private void CheckObject(object value, int failuresBefore)
    {
        var rules = RulesOf(value.GetType());
        if (!_entered.Add(value))
        {
            _hasCycle = true;
            return;
        }

        foreach (var member in rules.Members)
        {
            CheckMember(member, value);
        }

        var hasInvalidMembers = _failures.Count > failuresBefore;
        try
        {
            CheckWhole(value, rules);
        }
        catch (Exception error) when (hasInvalidMembers && error is not (OperationCanceledException or OutOfMemoryException))
        {
            // .NET runs these rules only on valid members, so they may rely on that. The members' failures are the cause.
        }

        // An object that is in two places is reported in both, but not along every way round a cycle.
        if (!_hasCycle)
        {
            _entered.Remove(value);
        }
    }

    private void CheckMember(MemberRules member, object owner)
    {
        var value = member.Get(owner);
        if (_path.Count == 0 && member.IsFilledOnSave(value))
        {
            return;
        }

        _path.Add(member.Step);
        CheckAttributes(member, member.Attributes, value, owner);
        if (member.Content is { } codec)
        {
            CheckContent(value, codec);
        }

        _path.RemoveAt(_path.Count - 1);
    }

    private void CheckAttributes(MemberRules member, ValidationAttribute[] attributes, object? value, object owner)
    {
        ValidationContext? context = null;
        foreach (var attribute in attributes)
        {
            context ??= new(owner, member.DisplayName, services, items: null) { MemberName = member.Step.Name };
            if (ResultOf(attribute, value, context) is { } result)
            {
                Fail([.. _path], result);
                if (attribute is RequiredAttribute)
                {
                    return;
                }
            }
        }
    }

    // [Range(1, 9)] converts its value to an int, and throws for one that is too large for that.
    private static ValidationResult? ResultOf(ValidationAttribute attribute, object? value, ValidationContext context)
    {
        try
        {
            return attribute.GetValidationResult(value, context);
        }
        catch (OverflowException) when (attribute is RangeAttribute)
        {
            return new(attribute.FormatErrorMessage(context.DisplayName));
        }
    }

    private void CheckWhole(object value, ClassRules rules)
    {
        if (rules.Attributes.Length == 0 && value is not IValidatableObject)
        {
            return;
        }

        var context = new ValidationContext(value, services, items: null);
        foreach (var attribute in rules.Attributes)
        {
            Report(attribute.GetValidationResult(value, context), value.GetType());
        }

        foreach (var result in (value as IValidatableObject)?.Validate(context) ?? [])
        {
            Report(result, value.GetType());
        }
    }

    private void CheckContent(object? value, Codec codec)
    {
        codec = codec.Uncast.NonNullable;
        if (value is null || codec is IReferenceCodec || _path.Count > MaxDepth)
        {
            return;
        }

        var failuresBefore = _failures.Count;
        foreach (var (step, part) in PartsOf(value, codec))
        {
            _path.Add(step);
            CheckContent(part, codec.Item ?? entity.Document.Mapping.CodecFor<object>());
            _path.RemoveAt(_path.Count - 1);
        }

        // A collection class can have rules of its own, beside those of its items.
        if (MemberRules.MayHaveRules(value.GetType()))
        {
            CheckObject(value, failuresBefore);
        }
    }

    /// <summary>The entries of a dictionary, or the items of a collection, tuple or pair; none for any other value.</summary>
    private static IEnumerable<(PathStep, object?)> PartsOf(object value, Codec codec)
    {
        var isFreeForm = codec.Type == typeof(object) && value is not (string or byte[] or BsonValue);
        return (codec, value) switch
        {
            (IDictionaryCodec dictionary, _) when codec.Kind == ValueKind.Dictionary => Keyed(dictionary.Entries(value)),
            (IDictionaryCodec pairs, _) => Numbered(pairs.Values(value)),
            ({ Kind: ValueKind.Collection }, IEnumerable items) => codec.IsDefault(value) ? [] : Numbered(items),
            (_, IDictionary entries) when isFreeForm => Keyed(entries.Keys.Cast<object>().Select(key => ($"{key}", entries[key]))),
            (_, IEnumerable items) when isFreeForm => Numbered(items),
            _ when codec.Document is null && Composites.PartTypes(value.GetType()) is not [] => Numbered(Composites.Parts(value)),
            _ => [],
        };
    }

    private static IEnumerable<(PathStep, object?)> Keyed(IEnumerable<(string Name, object? Value)> entries) =>
        entries.Select(entry => ((PathStep)new PathStep.Key(entry.Name), entry.Value));

    private static IEnumerable<(PathStep, object?)> Numbered(IEnumerable items) =>
        items.Cast<object?>().Select((item, position) => ((PathStep)new PathStep.Item(position), item));

    private void Report(ValidationResult? result, Type owner)
    {
        if (result is null)
        {
            return;
        }

        foreach (var name in result.MemberNames.DefaultIfEmpty())
        {
            Fail(string.IsNullOrEmpty(name) ? [.. _path] : [.. _path, new PathStep.Member(owner, name)], result);
        }
    }

    private void Fail(PathStep[] path, ValidationResult result) =>
        _failures.Add(new(_index, path, result.ErrorMessage ?? "The value is not valid."));
}
