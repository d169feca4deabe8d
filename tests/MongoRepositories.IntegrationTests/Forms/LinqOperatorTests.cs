using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Forms;

/// <summary>Each operator that takes a caller's value, on each kind of value that has a stored form of its own.</summary>
public class LinqOperatorTests : DatabaseTest
{
    private static readonly string[] Hex = ["0123456789abcdef01234560", "0123456789abcdef01234561", "0123456789abcdef01234562"];

    public enum Role { Reader, Writer, Admin }

    private MongoRepositoryFactory Factory => new(Database, mongo => mongo.AddConverter<Sku, string>(
        sku => $"sku-{sku.Number}", text => new(int.Parse(text[4..], null))));

    [Test]
    public void Enums_are_sent_by_name() => Compare(Role.Reader, Role.Writer, Role.Admin);

    [Test]
    public void Nullable_enums_are_sent_by_name() => Compare<Role?>(Role.Reader, Role.Writer, Role.Admin);

    [Test]
    public void Converted_values_go_through_their_converter() => Compare(new Sku(1), new Sku(2), new Sku(3));

    [Test]
    public void Guids_are_sent_in_the_standard_form() => Compare(Guid.NewGuid(), Guid.NewGuid(), Guid.NewGuid());

    [Test]
    public void Durations_are_sent_as_ticks() => Compare(TimeSpan.FromHours(1), TimeSpan.FromDays(2), TimeSpan.FromDays(10));

    [Test]
    public void Plain_text_stays_text() => Compare("a", "b", "c");

    [Test]
    public void Hex_ids_are_sent_as_ObjectIds()
    {
        Team[] teams = [new(1, [new(Hex[0]), new(Hex[1])]), new(2, [new(Hex[1])]), new(3, [])];
        List<string> ids = [Hex[0], Hex[2]], second = [Hex[1]];

        Compare(
            teams,
            team => team.Id,
            team => team.Members.Select(member => member.Id).Intersect(ids).Any(),
            team => team.Members.Select(member => member.Id).Except(second).Any(),
            team => team.Members.Select(member => member.Id).SequenceEqual(second),
            team => team.Members.Select(member => member.Id).Union(ids).Count() == 3,
            team => ids.Count(id => team.Members.Any(member => member.Id == id)) == 1);
    }

    [Test]
    public void Comparisons_of_enums_match_those_in_memory()
    {
        Holder<Role>[] rows = [new(1, Role.Reader, [Role.Admin], []), new(2, Role.Admin, [Role.Admin], []), new(3, Role.Writer, [], [])];
        Role[] wanted = [Role.Admin, Role.Writer];

        Compare(
            rows,
            row => row.Id,
            row => wanted.Any(role => role == row.One),
            row => wanted.All(role => role != row.One),
            row => row.One == (row.Id > 1 ? Role.Admin : Role.Reader),
            row => (row.Id > 1 ? row.One : Role.Writer) == Role.Writer,
            row => new[] { row.One, Role.Admin }.Intersect(row.List).Any());
    }

    [Test]
    public void A_member_of_a_new_object_and_a_groups_key_keep_their_form()
    {
        var template = Factory.Template;
        template.SaveAll<Holder<Role>>([new(1, Role.Reader, [Role.Admin], []), new(2, Role.Admin, [Role.Reader], [])]);
        var (rows, admins) = (template.AsQueryable<Holder<Role>>(), new List<Role> { Role.Admin });

        var others = rows.Select(row => new { row.Id, Roles = row.List }).Where(row => row.Roles.Except(admins).Any());
        var groups = rows.GroupBy(row => row.One).Where(group => admins.Count(role => role == group.Key) == 1);

        Assert.That(others.Select(row => row.Id).ToList(), Is.EqualTo([2]));
        Assert.That(groups.Select(group => group.Key).ToList(), Is.EqualTo([Role.Admin]));
        Assert.Throws<ExpressionNotSupportedException>(() => _ = rows.Select(row => row.One).Max());
        Assert.Throws<ExpressionNotSupportedException>(() => _ = rows.Select(row => new { R = row.One }).Count(x => x.R > Role.Reader));
        Assert.Throws<ExpressionNotSupportedException>(() => _ = rows.Select(row => row.List.Any(role => role > Role.Reader)).ToList());
    }

    [Test]
    public void An_overlap_is_a_condition_that_an_index_can_serve()
    {
        Role[] roles = [Role.Admin];

        Factory.Template.Find<Holder<Role>>(row => row.List.Intersect(roles).Any());

        Assert.That(Commands.Only("find")["filter"], Is.EqualTo(BsonDocument.Parse("{ list: { $in: ['Admin'] } }")));
    }

    [Test]
    public void A_lambda_inside_a_builder_sends_names_too()
    {
        var (template, where) = (Factory.Template, Builders<Holder<Role>>.Filter);
        template.SaveAll<Holder<Role>>([new(1, Role.Reader, [Role.Admin], []), new(2, Role.Admin, [Role.Reader], [])]);
        List<Role> roles = [Role.Admin];

        var found = template.Find(where.Gt(row => row.Id, 0) & where.Where(row => row.List.Intersect(roles).Any()));

        Assert.That(found.Select(row => row.Id), Is.EqualTo([1]));
    }

    [Test]
    public async Task A_missing_list_is_empty_and_a_sum_of_nothing_is_zero()
    {
        Database.GetCollection<BsonDocument>("locker").InsertOne(new("_id", 1));
        var lockers = Factory.Template.AsQueryable<Locker>();

        Assert.That(lockers.Select(locker => locker.Notes.Count).ToList(), Is.EqualTo([0]));
        Assert.That(lockers.Select(locker => locker.Notes.Contains("a") || locker.Notes.Any()).ToList(), Is.EqualTo([false]));
        Assert.That(lockers.Sum(locker => locker.Notes.Count), Is.Zero);
        Assert.That(lockers.Count(locker => locker.Notes.Count < locker.Id), Is.EqualTo(1));
        Assert.That(lockers.Where(locker => locker.Id == 0).Sum(locker => locker.Size), Is.Zero);
        Assert.That(await lockers.Where(locker => locker.Id == 0).SumAsync(locker => (decimal?)locker.Size), Is.Zero);
        Assert.That(lockers.Where(locker => locker.Id == 0).Select(locker => locker.Size).Sum(), Is.Zero);
    }

    [Test]
    public void A_dictionary_with_numbers_for_keys_can_be_indexed()
    {
        var (template, key) = (Factory.Template, 1);
        template.SaveAll<Locker>([new(1, [], new() { [1] = new("a") }, 1), new(2, [], new() { [1] = new("b"), [2] = new("a") }, 1)]);

        Assert.That(template.Find<Locker>(locker => locker.Slots[key].Label == "a").Select(locker => locker.Id), Is.EqualTo([1]));
        Assert.That(template.AsQueryable<Locker>().Select(locker => locker.Slots[1].Label).ToList(), Is.EquivalentTo(["a", "b"]));
    }

    [Test]
    public void A_builder_can_index_a_dictionary_with_numbers_for_keys()
    {
        var template = Factory.Template;
        template.Save(new Locker(1, [], new() { [1] = new("a") }, 1));

        template.UpdateFirst(
            Builders<Locker>.Filter.Eq(locker => locker.Slots[1].Label, "a"), Builders<Locker>.Update.Set(one => one.Slots[1].Label, "c"));

        Assert.That(template.FindById<Locker>(1).Slots[1].Label, Is.EqualTo("c"));
    }

    private void Compare<T>(T a, T b, T c)
    {
        Holder<T>[] rows = [new(1, a, [a, b], [a, b]), new(2, b, [b], [b]), new(3, c, [c, a], [c]), new(4, a, [], [])];
        var (list, array, set) = (new List<T> { a, b }, new[] { b }, new HashSet<T> { b });
        var lazy = list.Where(_ => true);

        Compare(
            rows,
            row => row.Id,
            row => row.List.Intersect(array).Any(),
            row => list.Intersect(row.List).Any(),
            row => row.List.Intersect(lazy).Count() == 1,
            row => row.List.Except(list).Any(),
            row => !list.Except(row.List).Any(),
            row => row.List.Union(array).Count() == 2,
            row => row.List.Concat(array).Distinct().Count() == 2,
            row => row.List.SequenceEqual(list),
            row => row.List.Append(b).Distinct().Count() == 2,
            row => row.List.Prepend(b).Distinct().Count() == 2,
            row => row.List.DefaultIfEmpty(b).Contains(b),
            row => row.List.Contains(b),
            row => row.List.Skip(1).Contains(b),
            row => list.Contains(row.One),
            row => array.Contains(row.One),
            row => row.List.Any(item => array.Contains(item)),
            row => row.List.All(item => list.Contains(item)),
            row => list.Any(item => row.List.Contains(item)),
            row => list.All(item => row.List.Contains(item)),
            row => list.Count(item => row.List.Contains(item)) == 1,
            row => list.Where(item => !row.List.Contains(item)).Contains(b),
            row => row.Set.SetEquals(list),
            row => row.Set.IsSubsetOf(array),
            row => set.IsSubsetOf(row.List));
    }

    private void Compare<TRow>(TRow[] rows, Expression<Func<TRow, int>> id, params Expression<Func<TRow, bool>>[] tests)
        where TRow : class
    {
        var template = Factory.Template;
        template.SaveAll(rows);
        List<string> faults = [];
        foreach (var test in tests)
        {
            var expected = rows.Select(test.Compile()).ToList();
            var ids = rows.Where(test.Compile()).Select(id.Compile()).ToList();
            Check($"Find {test}", () => template.Find(test).Select(id.Compile()).Order().SequenceEqual(ids));
            Check($"Where {test}", () => template.AsQueryable<TRow>().Where(test).OrderBy(id).Select(id).ToList().SequenceEqual(ids));
            Check($"Select {test}", () => template.AsQueryable<TRow>().OrderBy(id).Select(test).ToList().SequenceEqual(expected));
        }

        Assert.That(faults, Is.Empty, string.Join('\n', faults));

        void Check(string name, Func<bool> isRight)
        {
            try
            {
                faults.AddRange(isRight() ? [] : [name]);
            }
            catch (Exception error)
            {
                faults.Add($"{name}: {error.Message}");
            }
        }
    }

    public record Sku(int Number);

    public record Holder<T>(int Id, T One, List<T> List, HashSet<T> Set);

    public record Member(string Id);

    public record Team(int Id, List<Member> Members);

    public record Slot([Field("l")] string Label);

    public record Locker(int Id, List<string> Notes, Dictionary<int, Slot> Slots, int? Size);
}
