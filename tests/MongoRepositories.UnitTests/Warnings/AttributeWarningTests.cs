using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Warnings;

public class AttributeWarningTests
{
    [TestCase(typeof(Login), "[NotMapped] on Login.Password")]
    [TestCase(typeof(Stamped), "[Timestamp] on Stamped.RowVersion")]
    [TestCase(typeof(Keyed), "[Key] on Keyed.Sku")]
    [TestCase(typeof(Tabled), "[Table] on Tabled")]
    [TestCase(typeof(Columned), "[Column] on Columned.Name")]
    [TestCase(typeof(Has<List<Login>>), "[NotMapped] on Login.Password")]
    [TestCase(typeof(Has<Scratch>), "[NotMapped] on Scratch")]
    public void A_data_annotation_is_warned_of_until_it_is_honoured(Type entity, string start)
    {
        Assert.That(Strictly.WarningsOf(entity).Single(), Does.StartWith(start).And.Contain("UseDataAnnotations()"));
        Assert.That(Strictly.WarningsOf(entity, mongo => mongo.UseDataAnnotations()), Is.Empty);
    }

    [TestCase(typeof(Checked), "[ConcurrencyCheck] on Checked.Name")]
    [TestCase(typeof(Numbered), "[DatabaseGenerated] on Numbered.Id")]
    [TestCase(typeof(Related), "[ForeignKey] on Related.OwnerId")]
    [TestCase(typeof(Unversioned), "[Version] on IVersioned.Version")]
    [TestCase(typeof(Leaky), "[Transient] on ISecret.Secret")]
    [TestCase(typeof(OnField), "[Transient] on OnField.Secret")]
    [TestCase(typeof(Unstored), "[Indexed] on Unstored.Name")]
    [TestCase(typeof(Has<List<Comment>>), "[CreatedDate] on Comment.At")]
    [TestCase(typeof(Has<Note>), "[LastModifiedDate] on DatedNote.At")]
    [TestCase(typeof(Tree), "[CreatedDate] on Tree.At")]
    [TestCase(typeof(Has<Raising>), "[DomainEvents] on Raising.Events")]
    [TestCase(typeof(Referring), "[Version] on IVersioned.Version")]
    public void An_attribute_that_does_nothing_is_warned_of(Type entity, string start) =>
        Assert.That(Strictly.WarningsOf(entity, mongo => mongo.UseDataAnnotations()).Single(), Does.StartWith(start));

    [TestCase(typeof(Agreeing))]
    [TestCase(typeof(Versioned))]
    [TestCase(typeof(Accepted))]
    [TestCase(typeof(Has<Snapshot>))]
    public void An_attribute_whose_promise_is_kept_is_not_warned_of(Type entity) => Assert.That(Strictly.WarningsOf(entity), Is.Empty);

    [Test]
    public void The_copy_of_an_entity_with_a_repository_keeps_its_stamps_without_a_warning() => Assert.That(
        Strictly.WarningsOf(typeof(Has<Comment>), mongo => mongo.AddRepository<IPosts>().AddRepository<IComments>()), Is.Empty);

    [Test]
    public void Mapping_the_interface_cures_its_classes() =>
        Assert.That(Strictly.WarningsOf(typeof(Unversioned), mongo => mongo.Map<IVersioned>(map => map.Version(x => x.Version))), Is.Empty);

    public interface IVersioned
    {
        [Version] int Version { get; }
    }

    public interface ISecret
    {
        [Transient] string Secret { get; }
    }

    [NotARepository]
    public interface IPosts : IRepository<Has<Comment>, int>;

    [NotARepository]
    public interface IComments : IRepository<Comment, int>;

    public record Has<T>(int Id, T Part);

    public record Login(int Id, [property: NotMapped] string Password);

    public record Stamped(int Id, [property: Timestamp] byte[] RowVersion);

    public record Keyed(int Id, [property: Key] string Sku);

    [Table("tables")]
    public record Tabled(int Id);

    public record Columned(int Id, [property: Column("nm")] string Name);

    [NotMapped]
    public record Scratch(string Text);

    public record Checked(int Id, [property: ConcurrencyCheck] string Name);

    public record Numbered([property: DatabaseGenerated(DatabaseGeneratedOption.Identity)] int Id);

    public record Related(int Id, [property: ForeignKey("Owner")] int OwnerId, Tabled Owner);

    public record Unversioned(int Id, int Version) : IVersioned;

    public record Versioned(int Id, [Version] int Version) : IVersioned;

    public record Accepted(int Id, [AcceptWarning(WarningKind.IgnoredAttribute)] int Version) : IVersioned;

    public record Referring(int Id, [DBRef] Unversioned Other);

    public record Leaky(int Id, string Secret) : ISecret;

    public record OnField(int Id, [field: Transient] string Secret);

    public record Unstored(int Id, [property: Transient, Indexed] string Name);

    public record Comment(int Id, [CreatedDate] DateTime At);

    public record Note(string Text);

    public record DatedNote(string Text, [LastModifiedDate] DateTime At) : Note(Text);

    public record Tree(int Id, [CreatedDate] DateTime At, List<Tree> Children);

    public record Raising(string Name, [property: DomainEvents] List<object> Events);

    [Document("snapshots")]
    public record Snapshot(int Id, [Version] int Version);

    [Table("agreeing")]
    public record Agreeing(
        [property: Key, Column("key"), DatabaseGenerated(DatabaseGeneratedOption.Identity)] Guid Id,
        [property: Required, MaxLength(5), Column("name")] string Name,
        [property: Column("a"), BsonElement("b")] string Both,
        [property: NotMapped, Transient] string Draft,
        [property: Timestamp, Version] long Version)
    {
        [NotMapped]
        public string Loud => Name + "!";
    }
}
