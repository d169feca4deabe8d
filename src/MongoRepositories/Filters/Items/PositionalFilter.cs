using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Makes <c>$</c> stand for the first item of its list that meets all that a filter asks of that list's items.</summary>
internal sealed class PositionalFilter(DocumentModel entity, string list)
{
    private readonly ResolvedPath _list = ListPositions.Resolve(FieldPath.Root(entity), list);
    private readonly int _depth = list.Split('.').Length;

    public BsonDocument Of(BsonDocument filter)
    {
        var choice = Split(filter);
        return BsonFilter.And(OneItem(choice), ListPositions.Hide(BsonFilter.And([.. choice.Others]), entity));
    }

    private static bool Denies(BsonElement test) =>
        test.Name is "$ne" or "$nin" or "$not" || (test.Name == "$exists" && !test.Value.ToBoolean());

    private static bool IsEquality(BsonElement condition) => !condition.Name.StartsWith('$') && !condition.Value.IsBsonRegularExpression
        && BsonFilter.OperatorsOf(condition.Value)?.Contains("$eq") != false;

    private BsonDocument OneItem(Choice choice) => choice switch
    {
        { OnMembers: [], OnItem: [] } => throw Refused(
            "has no condition that an item of it must meet. Add one, with $elemMatch or Any if it is a negation"),
        { OnItem: [] } => Conditions.Test(list, "$elemMatch", Members(choice.OnMembers)),
        { OnMembers: [] } when choice.OnItem.DistinctBy(test => test.Name).Count() == choice.OnItem.Count =>
            Conditions.Test(list, "$elemMatch", new BsonDocument(choice.OnItem)),
        _ => throw SeveralItems(),
    };

    private BsonDocument Members(List<BsonDocument> conditions)
    {
        var all = BsonFilter.And([.. conditions]);
        var item = _list.Field?.Then("$", PathNames.Stored);
        var isContradiction = BsonFilter.Conjuncts(all).Where(IsEquality).Distinct().CountBy(condition => condition.Name)
            .Any(member => member.Value > 1 && !HasManyValues(member.Key));
        return isContradiction ? throw SeveralItems() : all;

        bool HasManyValues(string member) =>
            item is not null && ListPositions.Resolve(item, member).Steps.Any(step => step.Codec.Kind == ValueKind.Collection);
    }

    private Choice Split(BsonDocument filter)
    {
        var choice = new Choice([], [], []);
        foreach (var condition in BsonFilter.Conjuncts(filter))
        {
            if (condition is { Name: "$or", Value: BsonArray branches } && branches.All(branch => branch.IsBsonDocument))
            {
                AddAlternatives(choice, branches);
            }
            else if (MemberOfItem(condition.Name) is { } member && !ListPositions.IsNear(condition.Value))
            {
                AddTests(choice, condition, member);
            }
            else
            {
                choice.Others.Add(new(condition));
            }
        }

        return choice;
    }

    /// <summary>The path within an item, which is empty for the item itself; null for any other field, or a numbered item.</summary>
    private string? MemberOfItem(string name)
    {
        var steps = name.Split('.');
        var isInList = steps.Length >= _depth
            && ListPositions.Resolve(FieldPath.Root(entity), string.Join('.', steps[.._depth])).Stored == _list.Stored;
        var isNumbered = steps.Length > _depth && steps[_depth].All(char.IsAsciiDigit);
        return isInList && !isNumbered ? string.Join('.', steps[_depth..]) : null;
    }

    // A negation says that no item has a value. It guards the document, and chooses no item.
    private void AddTests(Choice choice, BsonElement condition, string member)
    {
        var isValue = BsonFilter.OperatorsOf(condition.Value) is null;
        var tests = BsonFilter.OperatorsOf(condition.Value)
            ?? new BsonDocument(condition.Value.IsBsonRegularExpression ? "$regex" : "$eq", condition.Value);
        var guards = new BsonDocument(tests.Where(test => Denies(test) || (member.Length == 0 && TestsWholeList(test))));
        var wanted = new BsonDocument(tests.Except(guards));
        if (guards.ElementCount > 0)
        {
            choice.Others.Add(new(condition.Name, isValue ? condition.Value : guards));
        }

        if (member.Length == 0)
        {
            wanted.ToList().ForEach(test => AddItemTest(choice, test));
        }
        else if (wanted.ElementCount > 0)
        {
            choice.OnMembers.Add(new(member, isValue ? condition.Value : wanted));
        }
    }

    private bool TestsWholeList(BsonElement test) => test.Name is "$size" or "$exists"
        || (test.Name == "$type" && test.Value == "array")
        || (test is { Name: "$eq", Value: BsonArray } && _list.Field?.Codec.Item is { Kind: not (ValueKind.Collection or ValueKind.Any) });

    private void AddItemTest(Choice choice, BsonElement test)
    {
        switch (test)
        {
            case { Name: "$elemMatch", Value: BsonDocument inner }:
                if (BsonFilter.OperatorsOf(inner)?.Names.Any(BsonFilter.IsLogical) == false)
                {
                    choice.OnItem.AddRange(inner);
                }
                else
                {
                    choice.OnMembers.Add(inner);
                }

                break;
            case { Name: "$all", Value: BsonArray and [var only] }:
                AddTests(choice, new(list, only), member: "");
                break;
            case { Name: "$all", Value: BsonArray { Count: > 1 } }:
                throw SeveralItems();
            default:
                choice.OnItem.Add(test);
                break;
        }
    }

    private void AddAlternatives(Choice choice, BsonArray filters)
    {
        var branches = filters.Select(filter => Split(filter.AsBsonDocument)).ToList();
        if (branches is [var only])
        {
            choice.OnMembers.AddRange(only.OnMembers);
            choice.OnItem.AddRange(only.OnItem);
            choice.Others.AddRange(only.Others);
        }
        else if (branches.TrueForAll(branch => branch is { OnMembers: [], OnItem: [] }))
        {
            choice.Others.Add(new("$or", filters));
        }
        else if (branches.TrueForAll(branch => branch is { OnMembers: [_, ..], OnItem: [], Others: [] }))
        {
            choice.OnMembers.Add(BsonFilter.Or(branches.ConvertAll(branch => Members(branch.OnMembers))));
        }
        else if (branches.TrueForAll(branch => branch is { OnMembers: [], OnItem: [{ Name: "$eq" or "$in" or "$regex" }], Others: [] }))
        {
            var values = branches.Select(branch => branch.OnItem[0]).SelectMany(ValuesOf);
            choice.OnItem.Add(new("$in", new BsonArray(values)));
        }
        else
        {
            throw Refused("has an Or that is not only about its items. Run one update for each branch");
        }

        static IEnumerable<BsonValue> ValuesOf(BsonElement test) => test switch
        {
            { Name: "$in", Value: BsonArray values } => values,
            { Name: "$regex", Value: BsonString pattern } => [new BsonRegularExpression(pattern.Value, "")],
            _ => [test.Value],
        };
    }

    private ArgumentException SeveralItems() => Refused("asks for several of its items. Keep the conditions for one item");

    private ArgumentException Refused(string reason) => new(
        $"The update of {entity.Type.Display()} changes '{list}.$', the item that the filter finds in that list, but the filter {reason}; "
        + "or choose the items with $[name] and an array filter.");

    /// <param name="OnMembers">Conditions on the members of an item, relative to it.</param>
    /// <param name="OnItem">Tests of the item itself.</param>
    /// <param name="Others">Conditions that choose no item.</param>
    private sealed record Choice(List<BsonDocument> OnMembers, List<BsonElement> OnItem, List<BsonDocument> Others);
}
