using System.Text.Json.Nodes;
using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

/// <summary>The model-labelled cases of derived-queries.json, as far as parsing goes.</summary>
public class ReferenceCaseTests
{
    // For each wrong method: the kind of mistake, and the words by which its message must point at it.
    private static readonly Dictionary<string, (ProblemKind Kind, string Words)> Refusals = new()
    {
        ["FindByLastnme"] = (ProblemKind.UnknownProperty, "Did you mean 'Lastname'?"),
        ["FindByAddressPlanet"] = (ProblemKind.UnknownProperty, "'Planet'"),
        ["FindByAddress_Zip"] = (ProblemKind.UnknownProperty, "'Address_Zip'. Did you mean 'AddressZip'?"),
        ["FindBySkillsSize"] = (ProblemKind.NameSyntax, "'Size' is not a keyword"),
        ["FindByOrLastname"] = (ProblemKind.NameSyntax, "'Or'"),
        ["FetchByLastname"] = (ProblemKind.NameSyntax, "'Fetch'"),
        ["FindByLastnameOrderBy"] = (ProblemKind.NameSyntax, "ends where a property should follow"),
        ["FindByLastnameOrderByAgeOrderByEmail"] = (ProblemKind.NameSyntax, "OrderBy"),
        ["FindByLastnameOrderByAgeAndEmail"] = (ProblemKind.NameSyntax, "And"),
        ["FindByAgeBetween"] = (ProblemKind.ParameterCount, "Between"),
        ["FindByActiveTrue"] = (ProblemKind.ParameterCount, "parameter"),
        ["FindByAge"] = (ProblemKind.ParameterType, "string"),
        ["FindByAgeIgnoreCase"] = (ProblemKind.UnsuitableKeyword, "IgnoreCase"),
        ["FindByLastnameTrue"] = (ProblemKind.UnsuitableKeyword, "True"),
        ["FindTop0ByLastname"] = (ProblemKind.NameSyntax, "Top0"),
        ["DeleteFirstByLastname"] = (ProblemKind.NameSyntax, "First"),
    };

    [TestCaseSource(nameof(Cases), [true])]
    public void A_wrong_method_is_refused(string declaration, JsonNode expected)
    {
        var (kind, words) = Refusals[(string)expected["method"]];

        var problem = FakeModel.Reference.Refuse(declaration);

        Assert.That(problem.Kind, Is.EqualTo(kind), $"{expected["error"]}: {problem.Message}");
        Assert.That(problem.Message, Does.Contain(words), (string)expected["error"]);
    }

    [TestCaseSource(nameof(Cases), [false])]
    public void A_valid_method_has_the_expected_action_fields_sort_and_limit(string declaration, JsonNode expected)
    {
        var method = FakeModel.Reference.Accept(declaration);

        var criteria = method.Branches.SelectMany(branch => branch).ToList();
        var sort = expected["sort"]?.AsObject().Select(key => (key.Key, (int)key.Value < 0)) ?? [];
        Assert.That(method.Action.ToString(), Is.EqualTo((string)expected["action"]).IgnoreCase);
        Assert.That(method.Top, Is.EqualTo((int?)expected["limit"]));
        Assert.That(method.Orders.Select(order => (Stored(order.Path), order.Descending)), Is.EqualTo(sort));
        Assert.That(criteria.Select(c => Stored(c.Path)).Distinct(), Is.EquivalentTo(Fields(expected["filter"]).Distinct()));
        Assert.That(criteria.SelectMany(c => c.Parameters), Is.EqualTo(Enumerable.Range(0, expected["parameters"].AsArray().Count)));
    }

    private static IEnumerable<TestCaseData> Cases(bool wrong)
    {
        var cases = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Cases", "derived-queries.json")));
        foreach (var item in cases.AsArray().Where(item => item["error"] is not null == wrong))
        {
            var result = (string)item["action"] switch { "count" => "long ", "exists" => "bool ", _ => "" };
            var declaration = $"{result}{item["method"]}({string.Join(", ", item["parameters"].AsArray())})";
            yield return new TestCaseData(declaration, item).SetArgDisplayNames(declaration);
        }
    }

    private static IEnumerable<string> Fields(JsonNode filter) => filter.AsObject().SelectMany(element =>
        element.Key is "$or" or "$and" ? element.Value.AsArray().SelectMany(Fields) : [element.Key.Replace(".0", "")]);

    private static string Stored(IEnumerable<IPropertyView> path) => string.Join('.', path.Select(step => step.Name switch
    {
        "Id" => "_id",
        "URL" => "url",
        "ZipCode" => "zip",
        var name => char.ToLowerInvariant(name[0]) + name[1..],
    }));
}
