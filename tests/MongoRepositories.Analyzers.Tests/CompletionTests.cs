using Microsoft.CodeAnalysis.Completion;

namespace MongoRepositories.Analyzers.Tests;

/// <summary>Through Roslyn's own service. The caret is at <c>|</c>.</summary>
public sealed class CompletionTests : IDisposable
{
    private readonly Editor _editor = new("");

    // Roslyn loads a package's providers in the background, once they have been asked for.
    [OneTimeSetUp]
    public async Task WaitForTheProvider()
    {
        for (var tries = 0; tries < 600 && !(await NamesAsync(Code.Repository("Person Fi|"))).Contains("FindBy"); tries++)
        {
            await Task.Delay(50);
        }
    }

    public void Dispose() => _editor.Dispose();

    [TestCase("List<Person> FindBy|", "FindByLastname FindByAddress FindById", "FindByCity FindByAnd")]
    [TestCase("List<Person> FindByLa|", "FindByLastname FindByLabels", "FindByAge")]
    [TestCase("List<Person> FindByLa|(string name);", "FindByLastname", "FindByAge")]
    [TestCase("List<Person> FindByLa|\n List<Person> FindByAge(int age);", "FindByLastname", "FindByAge")]
    [TestCase("Task<long> CountByAddress|;", "CountByAddressCity CountByAddressZip CountByAddressIsNull", "CountByAddressAge")]
    [TestCase("Person FindByAge|", "FindByAgeBetween FindByAgeAnd FindByAgeOrderBy", "FindByAgeLike FindByAgeTrue FindByAgeIgnoreCase")]
    [TestCase("Person FindByEmailSt|", "FindByEmailStartingWith", "FindByEmailLike")]
    [TestCase("Person FindByAgeAndAct|", "FindByAgeAndActive", "FindByAgeAndAge")]
    [TestCase("Person FindByAgeOrderByEmail|", "FindByAgeOrderByEmailDesc", "FindByAgeOrderByEmailLike")]
    [TestCase("Person FindAllOrderBy|", "FindAllOrderByAge", "FindAllOrderByAnd")]
    [TestCase("Person Fi|", "FindBy FindFirstBy", "CountBy")]
    [TestCase("IAsyncEnumerable<EntityChange<Person>> Wa|", "WatchBy", "WatchFirstBy")]
    [TestCase("IAsyncEnumerable<EntityChange<Person>> WatchByLa|", "WatchByLastname", "WatchByAge")]
    [TestCase("[Update(\"{}\")] void RenameByEm|", "RenameByEmail", "RenameByAge")]
    public async Task What_can_come_next_is_offered(string member, string offered, string withheld)
    {
        var names = await NamesAsync(Code.Repository(member));

        Assert.That(names, Is.SupersetOf(offered.Split(' ')));
        Assert.That(names.Intersect(withheld.Split(' ')), Is.Empty);
    }

    [TestCase("public interface IOther { List<Person> FindBy| }")]
    [TestCase("public class Other { List<Person> FindBy| }")]
    [TestCase("public interface IPeople : IRepository<Person, string> { Person FindByAge(int FindBy|); }")]
    public async Task Nothing_is_offered_outside_the_name_of_a_repositorys_method(string source) =>
        Assert.That(await NamesAsync(source), Has.None.StartsWith("FindBy"));

    [Test]
    public async Task Typing_a_capital_opens_the_list_and_a_choice_replaces_the_name()
    {
        var source = Code.Repository("Person FindByAgeG");
        var caret = source.IndexOf("AgeG", StringComparison.Ordinal) + 4;
        var document = _editor.Holding(source);
        var service = CompletionService.GetService(document);

        var list = await service.GetCompletionsAsync(document, caret, CompletionTrigger.CreateInsertionTrigger('G'));
        var change = await service.GetChangeAsync(document, list.ItemsList.Single(item => item.DisplayText == "FindByAgeGreaterThan"));

        var text = (await document.GetTextAsync()).WithChanges(change.TextChange);
        Assert.That(text.ToString(), Is.EqualTo(Code.Repository("Person FindByAgeGreaterThan")));
    }

    private async Task<List<string>> NamesAsync(string source)
    {
        var document = _editor.Holding(source.Replace("|", ""));
        var list = await CompletionService.GetService(document).GetCompletionsAsync(document, source.IndexOf('|'));
        return [.. list.ItemsList.Select(item => item.DisplayText)];
    }
}
