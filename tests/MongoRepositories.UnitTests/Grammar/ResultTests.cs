using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

public class ResultTests
{
    [TestCase("Person FindBy()", "None Single Person")]
    [TestCase("Task<INamed> FindBy()", "Task Single INamed")]
    [TestCase("ValueTask<Employee[]> FindDistinctBy()", "ValueTask Collection Employee")]
    [TestCase("List<T> FindBy()", "None Collection T")]
    [TestCase("List<Summary> FindLastnameBy()", "None Collection Summary")]
    [TestCase("IAsyncEnumerable<Person> StreamAll()", "None Stream Person")]
    [TestCase("Slice<Person> FindBy(PageRequest)", "None Slice Person")]
    [TestCase("Page<GeoResult<Person>> FindByHomeNear(GeoPoint, PageRequest)", "None Page Person with distance")]
    [TestCase("Window<Person> FindTop5By(ScrollPosition)", "None Window Person")]
    [TestCase("Task<long> CountBy()", "Task Int64")]
    [TestCase("int DeleteBy()", "None Int32")]
    [TestCase("bool DeleteBy()", "None Boolean")]
    [TestCase("ValueTask DeleteBy()", "ValueTask Nothing")]
    [TestCase("Person DeleteByOrderByAge(Sort)", "None Single Person")]
    public void A_return_type_is_taken_apart(string declaration, string shape)
    {
        var method = FakeModel.People.Accept(declaration);

        Assert.That((Shape(method), method.Selected), Is.EqualTo((shape, (object)null)));
    }

    [Test]
    public void Every_listed_collection_is_a_result()
    {
        var types = CollectionResults.Description.Split(", ").Select(type => type == "T[]" ? "Person[]" : type + "<Person>");

        var shapes = types.Select(type => Shape(FakeModel.People.Accept(type + " FindBy()"))).ToList();

        Assert.That(shapes, Has.Count.EqualTo(17).And.All.EqualTo("None Collection Person"));
    }

    [TestCase("List<string> FindLastnameByAge(int)", "Lastname")]
    [TestCase("string[] FindDistinctAddressCitiesBy()", "Address.City")]
    [TestCase("List<string> FindDistinctSkillsBy()", "Skills")]
    [TestCase("List<List<string>> FindSkillsBy()", "Skills")]
    [TestCase("List<Address> FindAllAddressesBy()", "Address")]
    [TestCase("Task<int?> FindFirstAgeBy()", "Age")]
    [TestCase("List<Sex> FindSexesDistinctBy()", "Sex")]
    [TestCase("byte[] FindPhotoById(string)", "Photo")]
    public void The_subject_selects_a_property(string method, string path) =>
        Assert.That(FakeModel.Path(FakeModel.People.Accept(method).Selected), Is.EqualTo(path));

    [TestCase("void FindBy()", "A find cannot return void")]
    [TestCase("Queue<Person> FindBy()", "ImmutableArray")]
    [TestCase("IQueryable<Person> FindBy()", "cannot return")]
    [TestCase("Dictionary<string,Person> FindBy()", "cannot return")]
    [TestCase("List<List<Person>> FindBy()", "cannot return")]
    [TestCase("Task<IAsyncEnumerable<Person>> FindBy()", "no task around it")]
    [TestCase("bool CountBy()", "int or long")]
    [TestCase("int ExistsBy()", "Return bool")]
    [TestCase("List<Summary> DeleteBy()", "A delete cannot")]
    [TestCase("Page<Person> FindBy()", "Add a PageRequest")]
    [TestCase("Window<Person> FindTop3By()", "Add a ScrollPosition")]
    [TestCase("Window<Person> FindBy(ScrollPosition)", "needs a size")]
    [TestCase("Window<Person> FindTop3ByHomeNear(GeoPoint, ScrollPosition)", "with a Window")]
    [TestCase("int CountByHomeNear(GeoPoint)", "Use Within")]
    [TestCase("List<GeoResult<Person>> FindBy()", "only a Near")]
    [TestCase("bool FindByAge(int)", "Count or Exists")]
    [TestCase("List<string> FindLastnmeBy()", "Did you mean 'Lastname'?")]
    [TestCase("List<string> FindAgeBy()", "Return rows of int.")]
    [TestCase("List<int> FindHeightBy()", "Return rows of int?.")]
    [TestCase("List<string> FindSkillsBy()", "Put Distinct")]
    [TestCase("List<string> FindBossEmailBy()", "is a reference")]
    [TestCase("List<Summary> FindDistinctBy()", "projection Summary")]
    [TestCase("int CountDistinctLastnameBy()", "number of documents")]
    public void An_impossible_result_is_explained(string method, string explanation) =>
        Assert.That(FakeModel.People.Refuse(method).Message, Does.Contain(explanation));

    [TestCase("Task Rebuild()", "Task Nothing")]
    [TestCase("long Total()", "None Single long")]
    [TestCase("Page<string> Names(PageRequest)", "None Page string")]
    public void An_aggregation_returns_any_rows(string method, string shape) => Assert.That(
        Shape(FakeModel.People.Accept(method, view => view with { DeclaredAction = QueryAction.Aggregate })), Is.EqualTo(shape));

    [Test]
    public void A_declared_find_selects_no_property() => Assert.That(
        FakeModel.People.Refuse("List<string> FindLastnameBy()", view => view with { DeclaredAction = QueryAction.Find }).Kind,
        Is.EqualTo(ProblemKind.ReturnType));

    private static string Shape(QueryMethod method) =>
        $"{method.Result.Awaitable} {method.Result.Kind} {method.Result.Item?.DisplayName}".TrimEnd()
        + (method.Result.WithDistance ? " with distance" : "");
}
