using System.Text.Json.Serialization;
using MongoRepositories.IntegrationTests.Derived;

namespace MongoRepositories.IntegrationTests.Projections;

public class EdgeTests : StoredDocumentsTest
{
    public sealed record Part(string? Title);

    public sealed record Scan(int Id, byte[]? Image, List<Part>? Parts = null, object? Data = null);

    public sealed record Contents(List<string> PartsTitle);

    public interface IScans : IMongoRepository<Scan, int>
    {
        byte[]? FindImageById(int id);
        Contents? GetById(int id);
        List<int> FindDistinctDataBy();
        List<int> FindIdByDataIsEmpty();
        List<int> FindIdByDataIsNotEmpty();
    }

    public sealed record Badge([Id] string Holder, string Id);

    public sealed record Serial([property: JsonPropertyName("serial")] string Id);

    public interface IBadges : IRepository<Badge, string>
    {
        Serial? FindByHolder(string holder);
    }

    [Test]
    public void A_value_of_more_than_half_the_largest_document_can_be_selected()
    {
        var scans = With<IScans>("scan");
        scans.Save(new(1, new byte[9 << 20]));

        Assert.That(scans.FindImageById(1), Has.Length.EqualTo(9 << 20));
    }

    [Test]
    public void A_distinct_value_that_cannot_be_read_is_not_quoted() => Assert.That(
        With<IScans>("scan", "{ data: 'confidential' }").FindDistinctDataBy,
        Throws.TypeOf<MappingException>().With.Message.Not.Contains("confidential"));

    [Test]
    public void A_flattened_list_leaves_out_a_null_as_it_does_a_missing_value() => Assert.That(
        With<IScans>("scan", "{ parts: [{ title: 'a' }, { title: null }, {}, null] }").GetById(1)?.PartsTitle, Is.EqualTo(["a"]));

    [Test]
    public void An_attribute_of_another_library_does_not_turn_a_member_named_Id_into_the_id() =>
        Assert.That(With<IBadges>("badge", "{ _id: 'ada', id: 'B-7' }").FindByHolder("ada")?.Id, Is.EqualTo("B-7"));

    [Test]
    public void A_list_in_a_member_of_type_object_is_not_empty_for_having_an_empty_item()
    {
        var scans = With<IScans>("scan", "{ data: ['a', ''] }", "{ data: [] }", "{ data: [null] }", "{ data: '' }", "{}");

        Assert.That(scans.FindIdByDataIsEmpty(), Is.EquivalentTo([2, 4, 5]));
        Assert.That(scans.FindIdByDataIsNotEmpty(), Is.EquivalentTo([1, 3]));
    }
}
