using MongoRepositories.IntegrationTests.Derived;

namespace MongoRepositories.IntegrationTests.References;

/// <summary>A reference is first read as an object with only its id, which no holder may keep from being replaced.</summary>
public class HolderTests : StoredDocumentsTest
{
    public interface INamed
    {
        string Name { get; }
    }

    public sealed record Painter(int Id, string Name) : INamed;

    public sealed record Credit([DocumentReference] Painter Painter);

    public sealed record Mural(
        int Id, [DocumentReference] Painter Lead, [DBRef] List<Painter> Helpers, Dictionary<string, Credit> Panels, (int, Credit)? Repair);

    public sealed record Plaque(INamed Lead, List<INamed> Helpers, IReadOnlyDictionary<string, Credit> Panels);

    public readonly record struct Label(Painter Lead);

    public interface IMurals : IMongoRepository<Mural, int>
    {
        T? GetById<T>(int id);
    }

    private IMurals Murals
    {
        get
        {
            With<IMurals>("painter", "{ name: 'Ada' }");
            return With<IMurals>(
                "mural", "{ lead: 1, helpers: [{ $ref: 'painter', $id: 1 }], panels: { a: { painter: 1 } }, repair: [7, { painter: 1 }] }");
        }
    }

    [Test]
    public void A_projection_can_hold_references_under_an_interface()
    {
        var plaque = Murals.GetById<Plaque>(1)!;

        Assert.That((string[])[plaque.Lead.Name, plaque.Helpers[0].Name, plaque.Panels["a"].Painter.Name], Is.All.EqualTo("Ada"));
    }

    [Test]
    public void A_projection_that_is_a_struct_cannot_hold_one() => Assert.That(
        () => Murals.GetById<Label>(1).Lead.Name,
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Label.Lead is a reference, which a struct cannot hold"));

    [Test]
    public void References_inside_a_stored_tuple_are_loaded() =>
        Assert.That(Murals.FindById(1)?.Repair?.Item2.Painter.Name, Is.EqualTo("Ada"));

    [Test]
    public void References_inside_the_tuples_pairs_and_groups_of_a_LINQ_result_are_loaded()
    {
        var murals = Murals.AsQueryable();
        var groups = murals.GroupBy(mural => mural.Id);

        Assert.That(
            (string[])
            [
                murals.Select(mural => Tuple.Create(mural.Id, mural)).Single().Item2.Lead.Name,
                murals.Select(mural => new KeyValuePair<int, Mural>(mural.Id, mural)).Single().Value.Lead.Name,
                groups.Select(group => new { group.Key, All = group }).Single().All.Single().Lead.Name,
            ],
            Is.All.EqualTo("Ada"));
    }
}
